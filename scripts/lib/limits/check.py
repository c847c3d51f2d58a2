"""Tries the limits of docs/limits.md just past their values, under a heap of 128 MiB.

Usage: check.py FLOWFOLD [CASE...]
As many cases run at once as there are processors, or as LIMITS_JOBS says.
"""

import importlib
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from rig import CASES, Rig

TOPICS = ("metering", "selecting", "exporting", "collecting", "delay", "printing")


def passes(flowfold: Path, name: str) -> bool:
    start, fault = time.monotonic(), None
    with tempfile.TemporaryDirectory() as folder:
        try:
            CASES[name](Rig(flowfold, Path(folder)))
        except (AssertionError, LookupError, OSError, ValueError) as error:
            fault = f"{type(error).__name__}: {error}"
    line = f"{time.monotonic() - start:4.1f} s  {name}"
    print(f"FAIL {line}\n     {fault}\n" if fault else f"ok   {line}\n", end="", flush=True)
    return not fault


def main(arguments: list[str]) -> int:
    for topic in TOPICS:
        importlib.import_module(topic)
    if not arguments or not CASES.keys() >= set(arguments[1:]):
        print(__doc__, "The cases:", *CASES, sep="\n", file=sys.stderr)
        return 2
    with ThreadPoolExecutor(int(os.environ.get("LIMITS_JOBS", len(os.sched_getaffinity(0))))) as pool:
        results = list(pool.map(partial(passes, Path(arguments[0]).absolute()), arguments[1:] or CASES))
    print(f"{sum(results)} of {len(results)} cases passed.")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
