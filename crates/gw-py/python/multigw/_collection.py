"""Questions about many shapes."""

import math
from contextlib import closing
from typing import TYPE_CHECKING, Unpack

from . import _native
from ._options import Cost, File, Options, split
from ._progress import progress_bar
from ._ranking import Ranking
from ._results import Nearest, Pairwise
from ._settings import shared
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
    members = collection(shapes, reading, skip_bad=skip_bad)
    copies = [checked(shape) for shape in members]
    solving = shared(solving, members, copies)
    native = _native.Collection(copies, _native.Settings(solving))
    total = len(members) * (len(members) - 1) // 2

    table = _native.Table(native, journal)
    with closing(table), progress_bar(progress, "pairs", table.done, total) as show:
        if client is None:
            table.fill(show)
        else:
            from ._dask import fill

            fill(table, total, client, members, solving, show)
        show(total)

    common = {name: solving[name] for name in ("length", "feature_weight")}
    result = Pairwise(**table.finish(), names=native.names, **common)
    for status, count in result.statuses.items():
        warn_if_open(status, f"{count:,} of {total:,} pairs are not proven to within the tolerance")
    return result


def nearest(
    query: ShapeLike,
    shapes: Shapes,
    top: int = 5,
    cost: Cost = "cgw",
    *,
    client: "Client | None" = None,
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
    members = collection(shapes, reading, query=query, skip_bad=skip_bad)
    copies = [checked(shape) for shape in members]
    first, *others = members
    # As in the command, the query alone sets the features' default weight.
    weight = shared(solving, [first], copies[:1])["feature_weight"]
    solving = shared(solving | {"feature_weight": weight}, members, copies)

    ranking = Ranking(top, len(others))
    with progress_bar(progress, "shapes", 0, len(others)) as show:
        if client is None:
            ranking.add(0, _native.screen(copies, _native.Settings(solving), top, math.inf, show))
        else:
            from ._dask import screen

            del copies
            screen(ranking, client, first, others, solving, show)
        show(len(others))

    result = ranking.result(first, others)
    warn_if_open(result.status, "the ranking is not proven to within the tolerance")
    return result
