"""Pairs solved by the workers of a Dask cluster.

The shapes travel in a worker plugin. The scheduler hands that to each worker once, also to one
that joins late or is restarted, so a task carries only indices and can run again anywhere.
"""

import threading
import uuid
from collections.abc import Callable
from typing import Any, cast

import numpy as np
from distributed import Client, Reschedule, Worker, WorkerPlugin, as_completed, get_worker
from numpy.typing import NDArray

from . import _native
from ._shape import Shape, checked

# Long enough to hide the scheduler's cost, and short enough that a lost block costs little.
BLOCK_SECONDS = 2.0
LARGEST_BLOCK = 10_000
# Blocks that wait beyond those the threads need, from which an adaptive cluster learns to grow.
SPARE_BLOCKS = 8


def fill(
    table: _native.Table,
    total: int,
    client: Client,
    shapes: list[Shape],
    solving: dict[str, Any],
    show: Callable[[int], None],
) -> None:
    """Fills `table` with its `total` pairs, keeping only a few blocks for each thread under way."""
    if table.done == total:
        return
    name = f"multigw-{uuid.uuid4().hex}"
    # The cluster's threads are the parallelism, so each block takes one.
    client.register_plugin(_Shapes(shapes, {"threads": 1, **solving}), name=name)
    running = as_completed(loop=client.loop)
    blocks: set[Any] = set()
    solved, seconds = 0, 0.0
    try:
        while table.done < total:
            window = 2 * sum(client.nthreads().values()) + SPARE_BLOCKS
            timely = BLOCK_SECONDS * solved / seconds if seconds else 1
            # Blocks start small, until the pace is known, and end small, to finish together.
            size = min(timely, solved, (total - table.done) / (2 * window), LARGEST_BLOCK)
            while len(blocks) < window and (pairs := table.take(max(1, int(size)))):
                # Dask would search a list for futures, item by item.
                block = client.submit(_solve_block, name, np.array(pairs), pure=False)
                blocks.add(block)
                running.add(block)
            finished = running.next_batch()
            for rows in client.gather(finished):
                table.add(rows)
                solved += len(rows)
                seconds += sum(row[-1] for row in rows)
            blocks.difference_update(finished)
            show(table.done)
    finally:
        if client.status == "running":
            client.cancel(list(blocks))
            client.unregister_worker_plugin(name)


def _solve_block(name: str, pairs: NDArray[np.int64]) -> object:
    return cast(_Shapes, get_worker().plugins[name]).solve(pairs.tolist())


class _Shapes(WorkerPlugin):
    """A collection on a worker."""

    def __init__(self, shapes: list[Shape], solving: dict[str, Any]) -> None:
        self.shapes = shapes
        self.solving = solving
        self.collection: _native.Collection | None = None
        self.wanted = True

    def setup(self, worker: Worker) -> None:
        # The first task builds the collection: here that would stall the worker's event loop.
        self.building = threading.Lock()

    def teardown(self, worker: Worker) -> None:
        self.wanted = False

    def solve(self, pairs: list[list[int]]) -> object:
        with self.building:
            if self.collection is None:
                shapes = [checked(shape) for shape in self.shapes]
                self.collection = _native.Collection(shapes, _native.Settings(self.solving))
        return self.collection.solve(pairs, self._stop_if_unwanted)

    def _stop_if_unwanted(self) -> None:
        if not self.wanted:
            # Either the run was cancelled, or this worker is closing and another must take over.
            raise Reschedule
