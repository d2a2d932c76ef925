"""Print every speed ratio: `python -m tests.benchmarks.run [NAME ...]`, from the project's root.

A name picks one module, such as `core` for bench_core.py. The machine should be otherwise idle.
"""

import importlib
import os
import sys
from pathlib import Path


def main(names):
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ[variable] = "1"
    found = sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(names) - set(found):
        sys.exit(f"Unknown benchmark {min(unknown)!r}. Choose from: {', '.join(found)}.")
    print("| Measure | Ratio | Target | Detail |\n|---|---|---|---|")
    for name in names or found:
        for ratio in importlib.import_module(f"tests.benchmarks.bench_{name}").measure():
            target = ""
            if ratio.target is not None:
                target = f"{'≥' if ratio.at_least else '≤'} {ratio.target:,g}"
                target += "" if ratio.met else ", **missed**"
            value = f"{ratio.value:,.0f}" if ratio.value >= 100 else f"{ratio.value:.3g}"
            print(f"| {ratio.name} | {value} | {target} | {ratio.detail} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
