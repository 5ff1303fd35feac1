"""`pairwise` and `nearest` on real clusters."""

import math
import os
import signal
import subprocess
import sys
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


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def all_busy(client):
    def blocks(dask_worker):
        return [key for key in dask_worker.active_keys if key.startswith("multigw-block")]

    return all(client.run(blocks).values())


def nothing_is_left(client):
    def held(dask_worker):
        return [*dask_worker.active_keys, *dask_worker.state.tasks, *dask_worker.plugins]

    return not any("multigw" in name for names in client.run(held).values() for name in names)


def test_the_matrix_equals_the_one_process_matrix(client, clouds):
    shapes = clouds(7, points=5, dimension=3)
    here, there = multigw.pairwise(shapes), multigw.pairwise(shapes, client=client)
    np.testing.assert_array_equal(there.distances, here.distances)
    np.testing.assert_array_equal(there.lower_bounds, here.lower_bounds)
    wait_until(lambda: nothing_is_left(client))


def test_an_interrupted_run_cleans_up_and_resumes(client, clouds, tmp_path, monkeypatch):
    def interrupt(done):
        if done >= 20:
            raise KeyboardInterrupt

    shapes, journal = clouds(30), tmp_path / "pairs.csv"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        on_progress(patch, interrupt)
        multigw.pairwise(shapes, client=client, journal=journal)
    assert 20 <= journal.read_text().count("optimal") < 435
    wait_until(lambda: nothing_is_left(client))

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
        wait_until(lambda: all_busy(client))
        ctrl_c()

    client.wait_for_workers(2)
    shapes = np.random.default_rng(0).normal(size=(5, 500, 3))
    threading.Thread(target=press_once_busy, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        multigw.pairwise(shapes, client=client, rtol=0, atol=0, time_limit=math.inf)
    for worker in client.nthreads():
        assert client.submit(abs, -1, workers=[worker], pure=False).result(timeout=60) == 1


def test_a_killed_client_leaves_nothing_on_the_workers(client):
    endless = f"""
import math, distributed, multigw, numpy
shapes = numpy.random.default_rng(0).normal(size=(5, 500, 3))
client = distributed.Client({client.scheduler.address!r})
multigw.pairwise(shapes, client=client, rtol=0, atol=0, time_limit=math.inf)
"""
    client.wait_for_workers(2)
    with subprocess.Popen([sys.executable, "-c", endless]) as doomed:
        try:
            wait_until(lambda: all_busy(client))
        finally:
            doomed.kill()
    wait_until(lambda: nothing_is_left(client))


@pytest.mark.parametrize(("cost", "top"), [("cgw", 4), ("procrustes", 1), ("gw2", 100)])
def test_nearest_finds_the_neighbours_of_one_process(client, clouds, cost, top):
    query, *shapes = clouds(60)
    here = multigw.nearest(query, shapes, top, cost, rtol=1e-6)
    there = multigw.nearest(query, shapes, top, cost, rtol=1e-6, client=client)
    assert [n.name for n in there.neighbours] == [n.name for n in here.neighbours]
    distances = [n.solution.distance for n in there.neighbours]
    assert distances == pytest.approx([n.solution.distance for n in here.neighbours])
    assert (there.status, there.contenders) == ("optimal", [])
    assert top > len(shapes) or there.rest_lower_bound >= distances[-1]


def test_the_scheduler_needs_no_multigw(clouds, tmp_path):
    scheduler = """
import sys
sys.modules["multigw"] = None
from distributed.cli.dask_scheduler import main
main()
"""
    address = tmp_path / "scheduler.json"
    flags = ["--host", "127.0.0.1", "--port", "0", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-c", scheduler, *flags, "--scheduler-file", address]
    worker = [sys.executable, "-m", "distributed.cli.dask_worker", "--scheduler-file", address]
    worker += ["--host", "127.0.0.1", "--no-nanny", "--no-dashboard"]
    processes = [subprocess.Popen(command), subprocess.Popen(worker)]
    try:
        wait_until(address.exists)
        shapes = clouds(4)
        with Client(scheduler_file=address, set_as_default=False) as client:
            there = multigw.pairwise(shapes, client=client)
            assert multigw.nearest(shapes[2], shapes, 1, client=client).neighbours[0].index == 2
        np.testing.assert_array_equal(there, multigw.pairwise(shapes))
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_an_adaptive_cluster_grows_to_its_maximum(monkeypatch):
    # Time runs four times as fast, and the workers sleep through their pairs. Any faster, and a
    # busy machine could not hand the blocks out in time.
    def sleep(job, pairs):
        time.sleep(0.01 * len(pairs))
        return len(pairs), 0.01 * len(pairs), [(pair, 1, 1, "optimal", 1, 0) for pair in pairs]

    def stop_when_grown(done):
        assert time.monotonic() < deadline
        if len(cluster.scheduler.workers) == 24:
            raise KeyboardInterrupt

    monkeypatch.setattr(_dask._Job, "solve", sleep)
    monkeypatch.setattr(_dask, "BLOCK_SECONDS", _dask.BLOCK_SECONDS / 4)
    on_progress(monkeypatch, stop_when_grown)
    deadline = time.monotonic() + 120
    cluster = LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        cluster.adapt(maximum=24, interval="250ms", target_duration="1250ms")
        with pytest.raises(KeyboardInterrupt):
            multigw.pairwise(np.random.default_rng(0).normal(size=(1000, 3, 2)), client=client)
