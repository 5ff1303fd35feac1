"""From what the caller gives, be it files, molecules or arrays, to named shapes."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike, fspath
from typing import Any, NamedTuple, Protocol, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._documents import is_molecule, of_molecule, reread, shape_of
from ._molecules import with_pharmacophore
from ._options import File, Reading, for_reader
from ._shape import Shape, changed, weighted
from ._warn import warn


class _Mol(Protocol):
    """RDKit's molecule."""

    def GetConformers(self) -> object: ...


class _Atoms(Protocol):
    """ASE's atoms."""

    def get_chemical_symbols(self) -> object: ...


Readable: TypeAlias = Shape | File | _Mol | _Atoms
ShapeLike: TypeAlias = Readable | ArrayLike
Shapes: TypeAlias = File | _Mol | Iterable[ShapeLike] | Mapping[str, ShapeLike]


class _Source(NamedTuple):
    """A file or a shape, and what is wanted of it."""

    content: _native.Document | Shape
    # Replaces a file's own name.
    name: str | None
    # Whether all records count, or only the first.
    every: bool


def read(path: Readable, **reading: Unpack[Reading]) -> Shape:
    """The shape in a file of any format that the `gw` command reads, or of a molecule.

    `"FILE#3"` is the third record of a file. Without that the first is taken, with a warning if
    there are more. The keywords `atoms`, `chain`, `weights`, `threshold`, `sample`, `columns`,
    `group` and `features` choose the points, as the command's flags do. A `Shape` may be given
    too, for `sample` and `weights="length"`.
    """
    return single(_readable(path), for_reader(reading))


def read_all(path: Readable, *, skip_bad: bool = False, **reading: Unpack[Reading]) -> list[Shape]:
    """Every record of a file; see `read`. With `skip_bad`, a bad one costs only a warning."""
    return collection([_readable(path)], for_reader(reading), skip_bad=skip_bad, molecules=True)


def _readable(path: Any) -> Readable:  # noqa: ANN401
    source: Readable = path if isinstance(path, Shape) or is_molecule(path) else fspath(path)
    return source


def single(x: ShapeLike, reading: dict[str, Any], a: ArrayLike | None = None) -> Shape:
    """The one shape of a call, which is called `x` if it has no name."""
    source = _opened(x, "x", reading)
    _check([source], reading)
    return _shapes([source], reading, [a])[0]


def pair(
    x: ShapeLike,
    y: ShapeLike,
    reading: dict[str, Any],
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    every: bool = False,
) -> list[Shape]:
    """The two shapes of a call, which may each have a chain. With `every`, `y` gives all it has."""
    chains = reading.get("chain")
    if isinstance(chains, (tuple, list)) and len(chains) == 2:
        first = _opened(x, "x", {**reading, "chain": chains[0]})
        second = _opened(y, "y", {**reading, "chain": chains[1]}, every)
        _check([first], {"chain": chains[0]})
        _check([second], {"chain": chains[1]})
        reading = {**reading, "chain": None}
    else:
        first, second = _opened(x, "x", reading), _opened(y, "y", reading, every)
    _check([first, second], reading)
    return _shapes([first, second], reading, [a, b])


def collection(
    given: Shapes,
    reading: dict[str, Any],
    *,
    query: ShapeLike | None = None,
    skip_bad: bool = False,
    molecules: bool = False,
) -> list[Shape]:
    """Every shape that is given, after the query if there is one.

    Bonds are found only if they will be matched, or `molecules` are asked for.
    """
    sources = [] if query is None else [_opened(query, "query", reading)]
    needed = len(sources)
    keyed = isinstance(given, Mapping)
    for name, each in _named(given):
        with _skipping(skip_bad):
            source = _opened(each, name, reading, every=not keyed)
            sources.append(source._replace(name=name) if keyed else source)
    _check(sources, reading)

    shapes = []
    for place, called, record in _found(sources, molecules or "bonded" in reading):
        with _skipping(skip_bad and place >= needed):
            shapes.append(_shape(record, called, reading))
    return shapes


def _named(given: Any) -> Iterable[tuple[str, ShapeLike]]:  # noqa: ANN401
    if isinstance(given, Mapping):
        return ((str(key), source) for key, source in given.items())
    listed = [given] if isinstance(given, str | PathLike) or is_molecule(given) else given
    return ((f"shapes[{index}]", source) for index, source in enumerate(listed))


@contextmanager
def _skipping(skip_bad: bool) -> Iterator[None]:
    try:
        yield
    except ValueError as fault:
        if not skip_bad:
            raise
        warn(f"skipped {fault}")


def _opened(source: Any, name: str, reading: dict[str, Any], every: bool = False) -> _Source:  # noqa: ANN401
    if isinstance(source, Shape):
        return _Source(source, source.name or name, every)
    # Asking about `PathLike`, an abstract class, is slow.
    if not isinstance(source, np.ndarray):
        if isinstance(source, str | PathLike):
            return _Source(_native.Document(source, reading), None, every)
        if is_molecule(source):
            return _Source(of_molecule(source, name, reading, every), name, every)
    return _Source(Shape(source, name=name), name, every)


def _check(sources: list[_Source], reading: dict[str, Any]) -> None:
    """Refuses a reading keyword that applies to none of the sources."""
    if not reading:
        return
    documents = [each.content for each in sources if isinstance(each.content, _native.Document)]
    weights = reading.get("weights", "auto")
    if not documents and weights in ("uniform", "mass"):
        raise ValueError(
            f"weights={weights!r} says how to weight the points of a file; "
            "give numbers as a and b, or as Shape(points, weights)"
        )
    if weights == "length" and len(documents) < len(sources):
        reading = {**reading, "weights": None}
    _native.Document.check(documents, reading)


_Found: TypeAlias = Shape | dict[str, Any] | Exception


def _found(sources: list[_Source], molecules: bool) -> Iterator[tuple[int, str | None, _Found]]:
    """What each source holds, with the source's place and the name to give it."""
    wanted = [(s.content, s.every) for s in sources if isinstance(s.content, _native.Document)]
    records = iter(_native.records(wanted, molecules) if wanted else [])
    for place, (content, name, _) in enumerate(sources):
        if isinstance(content, Shape):
            yield place, name, content
            continue
        some = next(records)
        for number, record in enumerate(some, 1):
            yield place, f"{name}#{number}" if name and len(some) > 1 else name, record


def _shapes(
    sources: list[_Source], reading: dict[str, Any], weights: list[ArrayLike | None]
) -> list[Shape]:
    found = _found(sources, molecules=True)
    return [_shape(record, name, reading, weights[place]) for place, name, record in found]


def _shape(
    found: _Found, name: str | None, reading: dict[str, Any], weights: ArrayLike | None = None
) -> Shape:
    if isinstance(found, Exception):
        raise found
    shape = found if isinstance(found, Shape) else shape_of(found)
    if name and name != shape.name:
        shape = changed(shape, name=name)
    shape = weighted(shape, weights)
    if isinstance(found, Shape) and ("sample" in reading or reading.get("weights") == "length"):
        shape = reread(shape, reading)
    return with_pharmacophore(shape) if "pharmacophore" in reading else shape
