"""Solves an MPS file by one of HiGHS's methods, on one thread.

Usage: highs.py MODEL METHOD LIMIT. It prints HiGHS's version, the CPU seconds without reading the
file, and the optimum. It prints nothing if HiGHS finds none within LIMIT CPU seconds.
"""

import os
import sys
import threading
import time

import highspy

METHODS: dict[str, dict[str, str | int]] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "interior": {"solver": "ipm"},
}


def exit_at(deadline: float) -> None:
    """HiGHS's own limit is on the wall clock, which would cut it short on a busy machine."""
    while (left := deadline - time.process_time()) > 0:
        time.sleep(left)
    os._exit(0)


def main() -> None:
    model, method, limit = sys.argv[1], sys.argv[2], float(sys.argv[3])
    highs = highspy.Highs()
    for name, value in ({"output_flag": False, "threads": 1} | METHODS[method]).items():
        highs.setOptionValue(name, value)
    if highs.readModel(model) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {model}")
    start = time.process_time()
    threading.Thread(target=exit_at, args=[start + limit], daemon=True).start()
    highs.run()
    seconds = time.process_time() - start
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        print(highs.version(), seconds, highs.getObjectiveValue())


if __name__ == "__main__":
    main()
