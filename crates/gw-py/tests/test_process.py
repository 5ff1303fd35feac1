"""Threads, signals, forks and the installed command."""

import math
import multiprocessing
import subprocess
import sys
import threading

import numpy as np
import pytest

import multigw

# Round shapes, whose gap no search closes entirely.
ENDLESS = np.random.default_rng(0).normal(size=(3, 500, 3))


@pytest.mark.parametrize(
    "call",
    [
        lambda **limit: multigw.chirality(ENDLESS[0], **limit),
        lambda **limit: multigw.distance(*ENDLESS[:2], **limit),
        lambda **limit: multigw.pairwise(ENDLESS, **limit),
        lambda **limit: multigw.nearest(ENDLESS[0], ENDLESS[1:], 1, **limit),
    ],
)
def test_ctrl_c_from_another_thread_ends_a_search(call, ctrl_c):
    # The timer can run only if the search has released the GIL.
    timer = threading.Timer(0.2, ctrl_c)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call(rtol=0, atol=0, time_limit=math.inf)
    finally:
        timer.cancel()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning", "ignore:.*fork:RuntimeWarning")
def test_a_forked_child_can_solve(clouds):
    shapes = clouds(3)
    pair, matrix = multigw.distance(*shapes[:2]), multigw.pairwise(shapes)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(multigw.distance, shapes[:2]).get(60).distance == pair.distance
        np.testing.assert_array_equal(pool.apply_async(multigw.pairwise, [shapes]).get(60), matrix)


def test_the_command_is_installed_and_keeps_its_exit_status(gw):
    assert gw.run("--version").stdout == f"gw {multigw.__version__}\n"
    failed = gw.run("info", "absent.xyz")
    assert (failed.returncode, failed.stderr[:6]) == (2, "error:")


def test_the_command_starts_without_numpy():
    code = "import sys, multigw.__main__; sys.exit('numpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
