"""Time whole processes against the bare CadQuery script, in one run. Needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
RIG = HERE.parent / "samples" / "test-rig.toml"
ROUNDS = 5
_REFINED = ("dxf", "step")


def measure(arguments: list[object]) -> tuple[float, float]:
    """Seconds and peak megabytes of one Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    if status:
        sys.exit(f"failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build = ["-m", "mechcad", "build", RIG, "-o", folder / "out"]
        wheel = [*build, "--parts", "wheel", "--formats"]
        finer = folder / "finer.toml"
        finer.write_text(RIG.read_text().replace("# accuracy = 0.01", "accuracy = 0.001"))
        finely = ["-m", "mechcad", "build", finer, "-o", folder / "finer", *wheel[len(build) :]]
        # Each case: its arguments, and its limits as a ratio of time and in megabytes.
        cases = {
            "baseline": (
                [HERE / "baseline.py", folder / "out" / "profile.csv", folder],
                None,
                None,
            ),
            "--help": (["-m", "mechcad", "--help"], 0.15, 200),
            "check": (["-m", "mechcad", "check", RIG], 0.4, 200),
            "wheel, DXF only": ([*wheel, "dxf"], 0.6, 200),
            "wheel in DXF, STEP and STL": ([*wheel, "dxf,step,stl"], 1.5, 1000),
            "whole rig, DXF only": ([*build, "--formats", "dxf"], 0.6, 200),
            "whole rig": (build, 5, 1000),
            **{kind: ([*wheel, kind], None, None) for kind in _REFINED},
            **{f"{kind}, finer": ([*finely, kind], None, None) for kind in _REFINED},
        }
        measure(build)
        rounds = [{name: measure(case[0]) for name, case in cases.items()} for _ in range(ROUNDS)]

    missed = False
    print(f"{'':28}{'seconds':>8}{'ratio':>7}{'MB':>6}  limits")
    for name, (_, most_ratio, most_memory) in cases.items():
        seconds = statistics.median(run[name][0] for run in rounds)
        ratio = statistics.median(run[name][0] / run["baseline"][0] for run in rounds)
        memory = max(run[name][1] for run in rounds)
        verdict = ""
        if most_ratio and most_memory:
            met = ratio <= most_ratio and memory < most_memory
            verdict = f"{most_ratio}, {most_memory} MB: {'met' if met else 'MISSED'}"
            missed |= not met
        print(f"{name:28}{seconds:8.2f}{ratio:7.2f}{memory:6.0f}  {verdict}")
    for kind in _REFINED:
        ratio = statistics.median(run[f"{kind}, finer"][0] / run[kind][0] for run in rounds)
        print(
            f"{kind}, ten times the accuracy: {ratio:.2f} times the time; 2: "
            f"{'met' if ratio <= 2 else 'MISSED'}"
        )
        missed |= ratio > 2
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
