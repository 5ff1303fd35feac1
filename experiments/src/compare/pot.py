"""POT's side of the comparison: reads a job from standard input and prints its measurement."""

import json
import math
import re
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import ot  # type: ignore[import-untyped, import-not-found, unused-ignore]

# POT's default of 100,000 pivots stops short of the optimum from a few thousand points on.
PIVOTS = 10**9


def solver(
    task: str, x: np.ndarray, a: np.ndarray, y: np.ndarray, b: np.ndarray
) -> Callable[[], float]:
    """The call to time. Building its matrices is left out, in POT's favour."""
    if task == "Transport":
        costs = ot.dist(x, y)
        return lambda: float(ot.emd(a, b, costs, numItermax=PIVOTS, log=True)[1]["cost"])
    first, second = ot.dist(x), ot.dist(y)

    def distance() -> float:
        _, log = ot.gromov.gromov_wasserstein(
            first, second, a, b, symmetric=True, log=True, numItermaxEmd=PIVOTS
        )
        return math.sqrt(log["gw_dist"])

    return distance


def peak_mebibytes() -> float | None:
    """The most memory that this process has held, on systems that tell it."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    return int(peak[1]) / 1024 if peak else None


def main() -> None:
    """Repeats the job until its patience is spent, and reports the best time."""
    job = json.load(sys.stdin)
    a, b = map(np.array, job["weights"])
    x, y = np.reshape(job["points"][0], (len(a), -1)), np.reshape(job["points"][1], (len(b), -1))
    solve = solver(job["task"], x, a, y, b)
    clock = time.process_time if job["threads"] == 1 else time.perf_counter
    # POT only warns when it stops short.
    warnings.simplefilter("error", UserWarning)
    times: list[float] = []
    while sum(times) < job["patience"]:
        start = clock()
        value = solve()
        times.append(clock() - start)
    json.dump({"seconds": min(times), "mebibytes": peak_mebibytes(), "value": value}, sys.stdout)


if __name__ == "__main__":
    main()
