"""Work shared out to a Dask cluster, in blocks.

The shapes are the result of one task, on which every block depends. So Dask itself brings them to
a worker that joins late, makes them again if their worker dies, and forgets them with the client.
Each task is a callable of the standard library with plain arguments, so the scheduler, which
unpickles tasks, needs no `multigw`.
"""

import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from operator import methodcaller
from queue import Empty, SimpleQueue
from typing import Any

from distributed import Client, Future, Reschedule, Status, get_worker

from . import _native
from ._ranking import Ranking
from ._shape import Shape, bare, checked

# Long enough to hide the scheduler's cost, and short enough that a lost block costs little.
BLOCK_SECONDS = 2.0
LARGEST_BLOCK = 10_000
# An adaptive cluster asks for the threads that would finish the waiting blocks in five seconds, so
# it grows only while each thread has more work than that before it.
BLOCKS_PER_THREAD = 8
SPARE_BLOCKS = 8
# How often the threads are counted while no block finishes.
POLL_SECONDS = 0.5


def fill(
    table: _native.Table,
    total: int,
    client: Client,
    shapes: list[Shape],
    solving: dict[str, Any],
    show: Callable[[int], None],
) -> None:
    """Fills `table` with its `total` pairs."""

    def block(size: int) -> methodcaller | None:
        pairs = table.take(size)
        return methodcaller("solve", pairs) if pairs else None

    def absorb(rows: Any) -> None:  # noqa: ANN401
        table.add(rows)
        show(table.done)

    _run(client, _Job(shapes, solving), total - table.done, block, absorb)


def screen(
    ranking: Ranking,
    client: Client,
    query: Shape,
    shapes: list[Shape],
    solving: dict[str, Any],
    show: Callable[[int], None],
) -> None:
    """Enters `shapes` in `ranking`. Each block is searched only down to the last place so far."""
    taken = 0

    def block(size: int) -> methodcaller | None:
        nonlocal taken
        first, taken = taken, min(taken + size, len(shapes))
        if first == taken:
            return None
        packed = pickle.dumps([bare(shape) for shape in shapes[first:taken]])
        return methodcaller("screen", first, packed, ranking.top, ranking.cutoff)

    def absorb(part: tuple[int, dict[str, Any]]) -> None:
        ranking.add(*part)
        show(ranking.done)

    _run(client, _Job([query], solving), len(shapes), block, absorb)


def _run(
    client: Client,
    job: "_Job",
    total: int,
    block: Callable[[int], methodcaller | None],
    absorb: Callable[[Any], None],
) -> None:
    """Runs `total` items, keeping only a few blocks for each thread under way.

    `block` makes a call to `job` for at most so many of the remaining items, and `absorb` takes in
    what that call gives.
    """
    if total == 0:
        return
    with warnings.catch_warnings():
        # Dask would advise loading the data on the workers, which may not see the files.
        warnings.filterwarnings("ignore", "Sending large graph")
        held = client.submit(pickle.loads, pickle.dumps(job), key=_key("shapes"))
    running: set[Future[Any]] = set()
    finished: SimpleQueue[Future[Any]] = SimpleQueue()
    done, seconds = 0, 0.0
    try:
        while done < total:
            window = BLOCKS_PER_THREAD * sum(client.nthreads().values()) + SPARE_BLOCKS
            timely = BLOCK_SECONDS * done / seconds if seconds else 1
            # Blocks start small, until the pace is known, and end small, to finish together.
            size = min(timely, done, (total - done) / window, LARGEST_BLOCK)
            while len(running) < window and (call := block(max(1, int(size)))):
                future = client.submit(call, held, key=_key("block"))
                running.add(future)
                future.add_done_callback(finished.put)
            batch = _drain(finished)
            for count, spent, outcome in client.gather(batch):
                done, seconds = done + count, seconds + spent
                absorb(outcome)
            running.difference_update(batch)
    finally:
        if client.status == "running":
            client.cancel([*running, held])


def _key(kind: str) -> str:
    # Dask learns how long a task takes from the others whose keys begin with the same words.
    return f"multigw-{kind}-{uuid.uuid4().hex}"


def _drain(finished: "SimpleQueue[Future[Any]]") -> "list[Future[Any]]":
    try:
        first = finished.get(timeout=POLL_SECONDS)
    except Empty:
        return []
    return [first, *(finished.get() for _ in range(finished.qsize()))]


class _Job:
    """What all blocks share. A block gives its count of items, its seconds and its outcome."""

    def __init__(self, shapes: list[Shape], solving: dict[str, Any]) -> None:
        self.shapes = [bare(shape) for shape in shapes]
        # The cluster's threads are the parallelism, so each block takes one.
        self.solving = {"threads": 1, **solving}
        self.collection: _native.Collection | None = None
        self.building = threading.Lock()

    def __reduce__(self) -> tuple[type["_Job"], tuple[list[Shape], dict[str, Any]]]:
        return _Job, (self.shapes, self.solving)

    def __sizeof__(self) -> int:
        """Dask weighs this against a block's time before it moves the block to an idle worker."""
        return sum(shape.points.nbytes for shape in self.shapes)

    def solve(self, pairs: list[list[int]]) -> tuple[int, float, object]:
        with self.building:
            if self.collection is None:
                shapes = [checked(shape) for shape in self.shapes]
                self.collection = _native.Collection(shapes, _native.Settings(self.solving))
        began = time.monotonic()
        rows = self.collection.solve(pairs, _stop_if_unwanted)
        return len(pairs), time.monotonic() - began, rows

    def screen(
        self, first: int, packed: bytes, top: int, cutoff: float
    ) -> tuple[int, float, object]:
        began = time.monotonic()
        shapes = [checked(shape) for shape in [*self.shapes, *pickle.loads(packed)]]
        settings = _native.Settings(self.solving)
        fields = _native.screen(shapes, settings, top, cutoff, _stop_if_unwanted)
        return len(shapes) - 1, time.monotonic() - began, (first, fields)


def _stop_if_unwanted(*_progress: int) -> None:
    """Ends a block whose client has cancelled it or died, or whose worker is closing."""
    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled" or worker.status in _LEAVING:
        raise Reschedule


_LEAVING = (Status.closing, Status.closed)
