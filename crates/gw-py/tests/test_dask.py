"""`pairwise` on a real cluster of two worker processes."""

import math
import os
import signal
import threading
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster

import multigw
from multigw import _dask


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        yield client


def on_progress(monkeypatch, action):
    """Calls `action` with the number of pairs done, each time that blocks come back."""
    fill = _dask.fill
    monkeypatch.setattr(_dask, "fill", lambda *arguments: fill(*arguments[:-1], action))


def plugins(client):
    held = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for names in held.values() for name in names if name.startswith("multigw")]


def test_the_matrix_equals_the_one_process_matrix(client, clouds):
    shapes = clouds(7, points=5, dimension=3)
    here, there = multigw.pairwise(shapes), multigw.pairwise(shapes, client=client)
    np.testing.assert_array_equal(there.distances, here.distances)
    np.testing.assert_array_equal(there.lower_bounds, here.lower_bounds)
    assert plugins(client) == []


def test_an_interrupted_run_cleans_up_and_resumes(client, clouds, tmp_path, monkeypatch):
    def interrupt(done):
        if done >= 20:
            raise KeyboardInterrupt

    shapes, journal = clouds(30), tmp_path / "pairs.csv"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        on_progress(patch, interrupt)
        multigw.pairwise(shapes, client=client, journal=journal)
    assert 20 <= journal.read_text().count("optimal") < 435
    assert plugins(client) == []

    resumed = multigw.pairwise(shapes, client=client, journal=journal)
    np.testing.assert_array_equal(resumed, multigw.pairwise(shapes))
    assert journal.read_text().count("optimal") == 435


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_may_be_killed_mid_run(client, clouds, monkeypatch, victims):
    client.wait_for_workers(2)
    doomed = list(client.run(os.getpid).values())[:victims]

    def kill(done):
        while 100 <= done < 780 and doomed:
            os.kill(doomed.pop(), signal.SIGKILL)

    on_progress(monkeypatch, kill)
    shapes = clouds(40)
    np.testing.assert_array_equal(multigw.pairwise(shapes, client=client), multigw.pairwise(shapes))
    assert doomed == []


def test_ctrl_c_frees_the_workers_from_endless_blocks(client, ctrl_c):
    def press_once_busy():
        while not all(client.run(lambda dask_worker: bool(dask_worker.active_keys)).values()):
            time.sleep(0.05)
        ctrl_c()

    client.wait_for_workers(2)
    shapes = np.random.default_rng(0).normal(size=(5, 500, 3))
    threading.Thread(target=press_once_busy, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        multigw.pairwise(shapes, client=client, rtol=0, atol=0, time_limit=math.inf)
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=60) == 1
