"""Solves an MPS file by each of HiGHS's methods, and prints the fastest that finds an optimum.

Usage: highs.py MODEL CAP. It prints the version, the method, its CPU seconds and the objective; or,
if none ends within CAP seconds, the version, "capped" and the least CPU time that one was given.
"""

import math
import sys
import time

import highspy

METHODS: dict[str, dict[str, str | int]] = {
    "interior": {"solver": "ipm"},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
}


def attempt(model: str, method: str, limit: float) -> tuple[float, float | None]:
    """The CPU seconds of one run, without reading the file, and the optimum if it was found."""
    highs = highspy.Highs()
    options: dict[str, str | int | float] = {"output_flag": False, "threads": 1}
    for name, value in (options | METHODS[method]).items():
        highs.setOptionValue(name, value)
    highs.readModel(model)
    start = time.process_time()

    # HiGHS's own limit is on the wall clock, which would cut it short on a busy machine.
    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        if time.process_time() - start > limit:
            event.interrupt()

    highs.cbSimplexInterrupt += interrupt
    highs.cbIpmInterrupt += interrupt
    highs.run()
    seconds = time.process_time() - start
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return seconds, highs.getObjectiveValue() if is_optimal else None


def main() -> None:
    model, cap = sys.argv[1], float(sys.argv[2])
    best = (cap, "capped", math.nan)
    for method in METHODS:
        seconds, optimum = attempt(model, method, best[0])
        if optimum is not None and seconds < best[0]:
            best = (seconds, method, optimum)
    print(highspy.Highs().version(), best[1], best[0], best[2])


if __name__ == "__main__":
    main()
