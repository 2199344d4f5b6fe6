"""How a batch scales with workers and with designs, in one run. Needs Linux or macOS.

With --growth, it also builds 1,000 wheels, which takes some minutes.
"""

import sys
import tempfile
from pathlib import Path

from speed import RIG, measure


def batch(count: int, jobs: int) -> tuple[float, float]:
    """Seconds, and the peak megabytes of its largest process, for wheels in three formats."""
    with tempfile.TemporaryDirectory() as name:
        table = Path(name) / "variants.csv"
        table.write_text(
            "layout.arm\n" + "".join(f"{100 + 40 * k / count}\n" for k in range(count))
        )
        command = ["-m", "mechcad", "batch", RIG, "--vary", table, "-o", Path(name) / "out"]
        result = measure(
            [*command, "--jobs", jobs, "--parts", "wheel", "--formats", "dxf,step,stl"]
        )
    print(f"{count:5} wheels, {jobs} workers: {result[0]:7.1f} s {result[1]:5.0f} MB", flush=True)
    return result


def main() -> int:
    one, two = batch(100, 1), batch(100, 2)
    ratios = [("speed of two workers", one[0] / two[0], 1.7, float("inf"))]
    if "--growth" in sys.argv:
        many = batch(1000, 2)
        ratios.append(("time of ten times the designs", many[0] / two[0], 0, 11))
        ratios.append(("memory of ten times the designs", many[1] / two[1], 0, 1.15))
    for name, ratio, least, most in ratios:
        print(f"{name}: {ratio:.2f}, {'met' if least <= ratio <= most else 'MISSED'}")
    return int(not all(least <= ratio <= most for _, ratio, least, most in ratios))


if __name__ == "__main__":
    sys.exit(main())
