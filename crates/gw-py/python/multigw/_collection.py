"""Questions about many shapes."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Unpack

from . import _native
from ._options import Cost, File, Options, split
from ._results import Nearest, Neighbour, Pairwise, solution_of
from ._shape import checked
from ._sources import ShapeLike, Shapes, collection
from ._warn import warn_if_open

if TYPE_CHECKING:
    from distributed import Client


def pairwise(
    shapes: Shapes,
    cost: Cost = "cgw",
    *,
    client: "Client | None" = None,
    journal: File | None = None,
    progress: bool | None = None,
    skip_bad: bool = False,
    **options: Unpack[Options],
) -> Pairwise:
    """All distances between the shapes of a collection, at one shared length.

    Args:
        shapes: A file, or any number of arrays, files and `Shape`s. A file gives all its records.
            A dict gives one shape for each key, which names it.
        client: A Dask client, whose workers then solve the pairs. They need `multigw` installed.
        journal: A file that gets a row as each pair finishes, and that the same call resumes from.
            It is the file of `gw matrix --pairs`.
        progress: Whether to show a progress bar; by default on a terminal and in a notebook.
        skip_bad: Leave out, with a warning, the files and records that cannot be read.

    The other arguments are those of `distance`; the limits hold for each pair.
    """
    solving, reading = split(cost, options)
    settings = _native.Settings(solving)
    members = collection(shapes, reading, skip_bad=skip_bad)
    native = _native.Collection([checked(shape) for shape in members], settings)
    total = len(members) * (len(members) - 1) // 2

    table = _native.Table(native, journal)
    with closing(table), _progress_bar(progress, "pairs", table.done, total) as show:
        if client is None:
            table.fill(partial(show, total=total))
        else:
            from ._dask import fill

            solving["length"] = native.length
            fill(table, total, client, members, solving, partial(show, total=total))
        show(total, total)

    result = Pairwise(**table.finish(), names=native.names, length=native.length)
    for status, count in result.statuses.items():
        warn_if_open(status, f"{count:,} of {total:,} pairs are not proven to within the tolerance")
    return result


def nearest(
    query: ShapeLike,
    shapes: Shapes,
    top: int = 5,
    cost: Cost = "cgw",
    *,
    progress: bool | None = None,
    skip_bad: bool = False,
    **options: Unpack[Options],
) -> Nearest:
    """The `top` shapes closest to `query`, with proof that the rest are farther.

    A shape is searched only until its lower bound rules it out. The other arguments are those of
    `pairwise`.
    """
    if top < 1:
        raise ValueError(f"top is {top}, but must be at least 1")
    solving, reading = split(cost, options)
    settings = _native.Settings(solving)
    members = collection(shapes, reading, query=query, skip_bad=skip_bad)
    native = _native.Collection([checked(shape) for shape in members], settings)
    with _progress_bar(progress, "searches", 0, len(members) - 1) as show:
        fields = native.nearest(top, show)

    # The solver counts the query as shape 0.
    names = native.names
    fields["contenders"] = [index - 1 for index in fields["contenders"]]
    fields["neighbours"] = [
        Neighbour(index=index - 1, name=names[index], solution=solution_of(answer))
        for index, answer in fields["neighbours"]
    ]
    result = Nearest(**fields)
    warn_if_open(result.status, "the ranking is not proven to within the tolerance")
    return result


@contextmanager
def _progress_bar(
    wanted: bool | None, unit: str, done: int, total: int
) -> Iterator[Callable[..., None]]:
    """Gives a function to call with the count that is done and the total."""
    if wanted is None:
        wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    if not wanted:
        yield lambda done, total: None
        return

    from tqdm import tqdm

    with tqdm(initial=done, total=total, unit=f" {unit}", smoothing=0) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
