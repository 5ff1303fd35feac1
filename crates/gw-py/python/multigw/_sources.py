"""From what the caller gives, be it files or arrays, to named shapes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike, fspath
from typing import Any, TypeAlias, Unpack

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
