"""A shape, and the way from any array-like to the solver's copy of one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

_DOUBLE = np.dtype(np.float64)


@dataclass(frozen=True, eq=False)
class Origin:
    """What a reader knew of a shape beyond its fields.

    Attributes:
        noun: What the points are, in the plural.
        names: What a picture calls each point.
        links: The segments of a neuron's branches or of an outline, as pairs of points.
        molecule: The whole molecule, hydrogens and all, of which the points are some atoms.
        may_be_molecule: False for a table, say, even if its labels look like elements.
        sampled: Whether the points are a sample of the shape.
        features: The kind of the shape's features, which sets their default weight.
    """

    noun: str = "points"
    names: list[str] | None = None
    links: NDArray[np.intp] | None = None
    molecule: _native.Molecule | None = None
    may_be_molecule: bool = True
    sampled: bool = False
    features: str = "columns"

    @property
    def is_backbone(self) -> bool:
        """Whether the points are a protein's alpha carbons, which have no bonds between them."""
        return self.noun == "C\N{GREEK SMALL LETTER ALPHA} atoms"


@dataclass(frozen=True, eq=False, init=False)
class Shape:
    """A weighted point cloud. Make one to give an array weights, labels, features or a name.

    Attributes:
        points: One row for each point.
        weights: One for each point, with any positive sum; `None` means equal weights.
        labels: One for each point, such as its element, for `match_labels`.
        features: A row of numbers for each point. If the shapes have them, their squared
            differences are added to the squared distance, times `feature_weight`.
        bonds: Pairs of indices of points, from 0, for `match_bonds`.
        faces: Triples of indices of points, for pictures and for `sample`.
        name: What messages and results call it; `FILE#N` for a record of a file.
        title: The record's own name, if its file gives one.
    """

    points: NDArray[np.float64]
    weights: NDArray[np.float64] | None
    labels: list[str] | None
    name: str | None
    title: str | None
    features: NDArray[np.float64] | None = None
    bonds: NDArray[np.intp] | None = None
    faces: NDArray[np.intp] | None = None
    _origin: ClassVar[Origin] = Origin()

    def __init__(
        self,
        points: ArrayLike,
        weights: ArrayLike | None = None,
        labels: Iterable[object] | None = None,
        features: ArrayLike | None = None,
        bonds: ArrayLike | None = None,
        *,
        faces: ArrayLike | None = None,
        name: str | None = None,
        title: str | None = None,
    ) -> None:
        points = _floats(points, 2, name, "points")
        vars(self).update(
            points=points,
            weights=None if weights is None else _floats(weights, 1, name, "weights"),
            labels=None if labels is None else [str(label) for label in labels],
            features=None if features is None else _floats(features, 2, name, "features"),
            bonds=None if bonds is None else _indices(bonds, 2, len(points), name, "bonds"),
            faces=None if faces is None else _indices(faces, 3, len(points), name, "faces"),
            name=name,
            title=title,
        )

    def moved(self, points: ArrayLike) -> "Shape":
        """The same shape with its points elsewhere, as after a step of a descent."""
        points = _floats(points, 2, self.name, "points")
        if len(points) != len(self.points):
            raise ValueError(f"{len(points)} places are given for {len(self.points)} points")
        return changed(self, points=points)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Arrays that travel beside a pickle, as Dask's do, may arrive at any address."""
        for name, value in state.items():
            is_askew = isinstance(value, np.ndarray) and not value.flags.aligned
            vars(self)[name] = value.copy() if is_askew else value

    def __repr__(self) -> str:
        name = f" {self.name!r}" if self.name else ""
        count, dimension = self.points.shape
        return f"<Shape{name}: {count} points in {dimension}D>"


def changed(shape: Shape, **values: object) -> Shape:
    """A plain `Shape` like this one, but for some attributes, which are not checked."""
    other = object.__new__(Shape)
    vars(other).update(vars(shape), **values)
    return other


def with_origin(shape: Shape, **values: Any) -> Shape:  # noqa: ANN401
    return changed(shape, _origin=replace(shape._origin, **values))


def bare(shape: Shape) -> Shape:
    """Only what the solver needs of a shape, to send to another process."""
    return changed(shape, faces=None, _origin=Shape._origin)


def weighted(shape: Shape, weights: ArrayLike | None) -> Shape:
    """The shape with other weights, if they are given."""
    if weights is None:
        return shape
    return changed(shape, weights=_floats(weights, 1, shape.name, "weights"))


def checked(shape: Shape) -> _native.Shape:
    """The solver's copy of a shape."""
    arrays = shape.points, shape.weights, shape.labels, shape.features, shape.bonds
    return _native.Shape(*arrays, shape.name or "")


def _indices(
    values: ArrayLike, width: int, count: int, name: str | None, what: str
) -> NDArray[np.intp]:
    """Rows of `width` indices of points."""
    where = f"{name}: " if name else ""
    wanted = f"{where}the {what} must be rows of {width} whole numbers, the indices of points"
    try:
        array = np.asarray(values)
    except (TypeError, ValueError):
        raise ValueError(wanted) from None
    if array.shape in [(0,), (0, width)]:
        return np.empty((0, width), np.intp)
    if array.dtype.kind not in "iu" or array.shape[1:] != (width,):
        raise ValueError(wanted)
    for index in (array.min(), array.max()):
        if not 0 <= index < count:
            raise ValueError(f"{where}the {what} name point {index}, outside 0 to {count - 1}")
    return array.astype(np.intp)


def _floats(values: ArrayLike, axes: int, name: str | None, what: str) -> NDArray[np.float64]:
    """Real numbers as aligned doubles, copied only if they are not that already."""
    if (
        type(values) is np.ndarray
        and values.dtype is _DOUBLE
        and values.ndim == axes
        and values.flags.aligned
    ):
        return values
    where = f"{name}: " if name else ""

    def not_numbers(cause: object) -> ValueError:
        return ValueError(f"{where}the {what} must be an array of real numbers ({cause})")

    try:
        array = np.asanyarray(values)
    except (TypeError, ValueError) as cause:
        raise not_numbers(cause) from None
    if array.dtype.kind not in "fiubO":
        raise not_numbers(f"found {array.dtype.name}")
    if what == "features" and array.ndim == 1:
        array = array[:, np.newaxis]
    if array.ndim != axes:
        wanted = "one row for each point, as in (n, 3)" if axes == 2 else "one for each point"
        raise ValueError(f"{where}the {what} have the shape {array.shape}; give {wanted}")
    try:
        # A mapped or broadcast array can be far too large to copy.
        _native.Shape.check_size(*array.shape[: 2 if what == "points" else 1])
    except ValueError as fault:
        raise ValueError(f"{where}{fault}") from None
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise not_numbers("some are masked")
    try:
        floats = np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as cause:
        raise not_numbers(cause) from None
    return floats if floats.flags.aligned else floats.copy()
