"""Opens the JSON that `to_dict` and ``--json`` write."""

import json
import os
from typing import IO, Any

from pybsgof.errors import DataError
from pybsgof.io.source import decode, load
from pybsgof.results import FORMAT_VERSION


def read_result(path: str | os.PathLike[str] | IO[Any]) -> dict[str, Any]:
    """Read a saved result, and check that this version understands its format.

    Parameters
    ----------
    path : str, path or open file
        JSON from a command's ``--json``, or from ``json.dump(result.to_dict(), file)``.

    Returns
    -------
    dict
        What `to_dict` returned. A number that does not exist is None, and infinities are the
        strings "inf" and "-inf", which `float` takes.

    Examples
    --------
    >>> import io
    >>> from pybsgof import fit
    >>> saved = json.dumps(fit([2, 4, 6], "exponential").to_dict())
    >>> read_result(io.StringIO(saved))["params"]
    {'rate': 0.25}
    """
    source, content = load(path)
    text = decode(content, source, None)[0]  # PowerShell's > writes UTF-16.
    try:
        result = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{source} is not valid JSON: {error}.") from None
    stamped = isinstance(result, dict) and {"kind", "format", "pybsgof"} <= result.keys()
    if not stamped or type(result["format"]) is not int or result["format"] < 1:
        raise DataError(
            f"{source} is not a saved result, which has the keys kind, pybsgof and format, "
            "the last a whole number from 1."
        )
    if result["format"] > FORMAT_VERSION:
        raise DataError(
            f"{source} has format {result['format']}, written by pybsgof {result['pybsgof']}. "
            f"This version reads up to format {FORMAT_VERSION}; upgrade pybsgof."
        )
    return result
