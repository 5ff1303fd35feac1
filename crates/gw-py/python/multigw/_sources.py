"""From what the caller gives, be it files or arrays, to named shapes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike, fspath
from typing import Any, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._options import File, Reading
from ._shape import Shape
from ._warn import warn

ShapeLike: TypeAlias = Shape | File | ArrayLike
Shapes: TypeAlias = File | Iterable[ShapeLike] | Mapping[str, ShapeLike]
_Opened: TypeAlias = Shape | _native.Document | ArrayLike


def read(path: File, **reading: Unpack[Reading]) -> Shape:
    """The shape in a file, in any format that the `gw` command reads.

    `"FILE#3"` is the third record of a file. Without that the first is taken, with a warning if
    there are more. The keywords `atoms`, `chain`, `weights` and `threshold` choose the points, as
    the command's flags do.
    """
    return single(fspath(path), dict(reading))


def read_all(path: File, *, skip_bad: bool = False, **reading: Unpack[Reading]) -> list[Shape]:
    """Every record of a file; see `read`. With `skip_bad`, a bad one costs only a warning."""
    return collection(fspath(path), dict(reading), skip_bad=skip_bad)


def single(source: ShapeLike, reading: dict[str, Any]) -> Shape:
    """The one shape of a call, which is called `x` if it has no name."""
    opened = _opened(source)
    _check([opened], reading)
    return _first(opened, "x", reading)


def pair(x: ShapeLike, y: ShapeLike, reading: dict[str, Any]) -> tuple[Shape, Shape]:
    """The two shapes of a call, which may each have a chain."""
    first, second = _opened(x), _opened(y)
    for_x = for_y = reading
    chain = reading.get("chain")
    if isinstance(chain, (tuple, list)) and len(chain) == 2:
        _check([first], {"chain": chain[0]})
        _check([second], {"chain": chain[1]})
        for_x, for_y, reading = ({**reading, "chain": one} for one in (*chain, None))
    _check([first, second], reading)
    return _first(first, "x", for_x), _first(second, "y", for_y)


def collection(
    sources: Shapes,
    reading: dict[str, Any],
    *,
    query: ShapeLike | None = None,
    skip_bad: bool = False,
) -> list[Shape]:
    """Every shape of `sources`, after the query if there is one."""
    keyed = isinstance(sources, Mapping)
    opened: list[tuple[str, _Opened]] = []
    for name, source in _named(sources):
        with _skipping(skip_bad):
            opened.append((name, _opened(source)))
    queries = [] if query is None else [_opened(query)]
    _check(queries + [each for _, each in opened], reading)

    shapes = [_first(each, "query", reading) for each in queries]
    for name, each in opened:
        if isinstance(each, _native.Document) and not keyed:
            records, faults = each.all(reading)
            for fault in faults:
                with _skipping(skip_bad):
                    raise ValueError(fault)
            shapes.extend(map(_from_record, records))
        else:
            with _skipping(skip_bad):
                shape = _first(each, name, reading)
                shapes.append(replace(shape, name=name) if keyed else shape)
    return shapes


def _named(sources: Shapes) -> Iterable[tuple[str, ShapeLike]]:
    if isinstance(sources, Mapping):
        return ((str(key), source) for key, source in sources.items())
    listed = [sources] if isinstance(sources, str | PathLike) else sources
    return ((f"shapes[{index}]", source) for index, source in enumerate(listed))


@contextmanager
def _skipping(skip_bad: bool) -> Iterator[None]:
    try:
        yield
    except ValueError as fault:
        if not skip_bad:
            raise
        warn(f"skipped {fault}")


def _opened(source: ShapeLike) -> _Opened:
    # Asking about `PathLike`, an abstract class, is slow.
    if isinstance(source, np.ndarray) or not isinstance(source, str | PathLike):
        return source
    return _native.Document(source)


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
