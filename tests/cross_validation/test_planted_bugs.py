"""R's stored answers catch each planted bug."""

import pytest

from pybsgof.goodness import calibration
from tests.cross_validation import plant
from tests.cross_validation.bugs import BUGS, Bug


def test_each_bug_still_has_its_place_and_its_case():
    assert len(BUGS) >= 20
    assert all(plant.sources(bug) and bug.case in plant.CASES for bug in BUGS)


def test_a_change_that_is_no_bug_is_not_caught_and_the_right_code_returns():
    code = calibration.critical_value.__code__
    harmless = Bug("", "goodness.calibration", "if rank == 0:", "if rank < 1:", "gof/bs/window")
    assert plant.catches(harmless) == []
    assert calibration.critical_value.__code__ is code


@pytest.mark.slow
@pytest.mark.parametrize("bug", BUGS, ids=lambda bug: bug.name)
def test_the_bug_is_caught(bug):
    assert plant.catches(bug)
