"""From files and array-likes to shapes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._options import File, Reading
from ._warn import warn


@dataclass(frozen=True, eq=False, init=False)
class Shape:
    """A weighted point cloud. Make one to give an array weights, labels or a name.

    Attributes:
        points: One row for each point.
        weights: One for each point, with any positive sum; `None` means equal weights.
        labels: One for each point, such as its element, for `match_labels`.
        name: What messages and results call it; `FILE#N` for a record of a file.
        title: The record's own name, if its file gives one.
    """

    points: NDArray[np.float64]
    weights: NDArray[np.float64] | None
    labels: list[str] | None
    name: str | None
    title: str | None

    def __init__(
        self,
        points: ArrayLike,
        weights: ArrayLike | None = None,
        labels: Iterable[object] | None = None,
        *,
        name: str | None = None,
        title: str | None = None,
    ) -> None:
        vars(self).update(
            points=_floats(points, 2, name, "points"),
            weights=None if weights is None else _floats(weights, 1, name, "weights"),
            labels=None if labels is None else [str(label) for label in labels],
            name=name,
            title=title,
        )

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        count, dimension = self.points.shape
        return f"<Shape{name}: {count} points in {dimension}D>"


ShapeLike: TypeAlias = Shape | File | ArrayLike
Shapes: TypeAlias = File | Iterable[ShapeLike] | Mapping[str, ShapeLike]
_Opened: TypeAlias = Shape | _native.Document | ArrayLike


def read(path: File, **reading: Unpack[Reading]) -> Shape:
    """The shape in a file, in any format that the `gw` command reads.

    `"FILE#3"` is the third record of a file. Without that the first is taken, with a warning if
    there are more. The keywords `atoms`, `chain`, `weights` and `threshold` choose the points, as
    the command's flags do.
    """
    return single({"path": fspath(path)}, dict(reading))[0]


def read_all(path: File, *, skip_bad: bool = False, **reading: Unpack[Reading]) -> list[Shape]:
    """Every record of a file; see `read`. With `skip_bad`, a bad one costs only a warning."""
    return collection(fspath(path), dict(reading), skip_bad=skip_bad)


def single(sources: Mapping[str, ShapeLike], reading: dict[str, Any]) -> list[Shape]:
    """One shape from each source, which takes the name of its argument if it has none."""
    opened = [_opened(source) for source in sources.values()]
    chain = reading.get("chain")
    if isinstance(chain, tuple | list) and len(chain) == len(opened) == 2:
        readings: list[dict[str, Any]] = [{**reading, "chain": one} for one in chain]
        _check(opened, {**reading, "chain": None})
        for source, one in zip(opened, chain, strict=True):
            _check([source], {"chain": one})
    else:
        readings = [reading] * len(opened)
        _check(opened, reading)
    return [_first(*each) for each in zip(opened, sources, readings, strict=True)]


def collection(
    sources: Shapes,
    reading: dict[str, Any],
    *,
    query: ShapeLike | None = None,
    skip_bad: bool = False,
) -> list[Shape]:
    """Every shape of `sources`, after the query if there is one."""
    if isinstance(sources, Mapping):
        names, opened = list(map(str, sources)), list(map(_opened, sources.values()))
    elif isinstance(sources, str | PathLike):
        names, opened = [], [_opened(sources)]
    else:
        names, opened = [], list(map(_opened, sources))
    queries = [] if query is None else [_opened(query)]
    _check(queries + opened, reading)

    shapes = [_first(source, "query", reading) for source in queries]
    for index, source in enumerate(opened):
        if names:
            shapes.append(replace(_first(source, names[index], reading), name=names[index]))
        elif isinstance(source, _native.Document):
            records, faults = source.all(reading)
            for fault in faults:
                if not skip_bad:
                    raise ValueError(fault)
                warn(f"skipped {fault}")
            shapes.extend(map(_from_record, records))
        else:
            shapes.append(_first(source, f"shapes[{index}]", reading))
    return shapes


def checked(shape: Shape, weights: ArrayLike | None = None) -> _native.Shape:
    """The solver's copy of a shape, with other weights if they are given."""
    weights = shape.weights if weights is None else _floats(weights, 1, shape.name, "weights")
    return _native.Shape(shape.points, weights, shape.labels, shape.name or "")


def _opened(source: ShapeLike) -> _Opened:
    return _native.Document(source) if isinstance(source, str | PathLike) else source


def _first(source: _Opened, name: str, reading: dict[str, Any]) -> Shape:
    if isinstance(source, _native.Document):
        return _from_record(source.first(reading))
    if isinstance(source, Shape):
        return source if source.name else replace(source, name=name)
    return Shape(source, name=name)


def _from_record(record: dict[str, Any]) -> Shape:
    for message in record.pop("warnings"):
        warn(message)
    return Shape(**record)


def _check(sources: Sequence[object], reading: dict[str, Any]) -> None:
    """Refuses a reading keyword that applies to none of the sources."""
    if not reading:
        return
    if not isinstance(reading.get("chain"), str | None):
        raise ValueError('chain must be text such as "A:1-74", or a pair of them for two shapes')
    documents = [source for source in sources if isinstance(source, _native.Document)]
    weights = reading.get("weights")
    if not isinstance(weights, str | None) or (weights and weights != "auto" and not documents):
        raise ValueError(
            "weights says how to weight the points of a file; "
            "give numbers as a and b, or as Shape(points, weights)"
        )
    _native.Document.check(documents, reading)


def _floats(values: ArrayLike, axes: int, name: str | None, what: str) -> NDArray[np.float64]:
    """Real numbers as aligned doubles, copied only if they are not that already."""
    try:
        array = np.asanyarray(values)
        if array.dtype.kind not in "fiubO":
            raise ValueError(f"found {array.dtype.name}")
        if type(array) is not np.ndarray and np.ma.is_masked(array):
            raise ValueError("some are masked")
        floats = np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as cause:
        fault = f"must be an array of real numbers ({cause})"
    else:
        if floats.ndim == axes:
            return floats if floats.flags.aligned else floats.copy()
        wanted = "one row for each point, as in (n, 3)" if axes == 2 else "one for each point"
        fault = f"have the shape {floats.shape}; give {wanted}"
    raise ValueError(f"{name}: the {what} {fault}" if name else f"the {what} {fault}")
