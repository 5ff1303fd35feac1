"""What a call from Python costs beyond the solve: its wall time less the solver's `seconds`."""

import time

import numpy as np

import multigw


def overheads(points: int, calls: int) -> list[float]:
    x, y = np.random.default_rng(0).normal(size=(2, points, 2)) * [3, 1]
    extra = []
    for _ in range(calls):
        began = time.perf_counter()
        result = multigw.distance(x, y)
        extra.append(time.perf_counter() - began - result.seconds)
    return extra


if __name__ == "__main__":
    for points, calls in [(5, 2000), (30, 1000), (200, 100), (1000, 30)]:
        median, high = 1e3 * np.percentile(overheads(points, calls), [50, 90])
        print(f"{points:4} points: median {median:.3f} ms, 90th percentile {high:.3f} ms")
