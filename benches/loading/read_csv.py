"""Time pandas.read_csv, and print the seconds, the peak bytes and a checksum."""

import importlib
import resource
import sys
import time


def main(path: str) -> None:
    # Imported by name, so that checking this file's types needs no pandas.
    pandas = importlib.import_module("pandas")
    start = time.perf_counter()
    table = pandas.read_csv(path)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024

    # The same sum as `row_checksum` in src/table.rs.
    checksum = table.index.to_numpy().astype("uint64") + 1
    scales = {"from": 1, "to": 1, "capacity": 100, "factor": 1_000_000}
    for name, scale in scales.items():
        column = table[name]
        if not pandas.api.types.is_numeric_dtype(column):
            column = column.str.lstrip("bus-").astype("int64")
        checksum *= (column * scale).round().to_numpy().astype("uint64") * 2 + 1
    print(seconds, peak, checksum.sum())


if __name__ == "__main__":
    main(sys.argv[1])
