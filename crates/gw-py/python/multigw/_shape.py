"""A shape, and the way from any array-like to the solver's copy of one."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

_DOUBLE = np.dtype(np.float64)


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


def checked(shape: Shape, weights: ArrayLike | None = None) -> _native.Shape:
    """The solver's copy of a shape, with other weights if they are given."""
    weights = shape.weights if weights is None else _floats(weights, 1, shape.name, "weights")
    return _native.Shape(shape.points, weights, shape.labels, shape.name or "")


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
    if array.ndim != axes:
        wanted = "one row for each point, as in (n, 3)" if axes == 2 else "one for each point"
        raise ValueError(f"{where}the {what} have the shape {array.shape}; give {wanted}")
    try:
        # A mapped or broadcast array can be far too large to copy.
        _native.Shape.check_size(*array.shape)
    except ValueError as fault:
        raise ValueError(f"{where}{fault}") from None
    if type(array) is not np.ndarray and np.ma.is_masked(array):
        raise not_numbers("some are masked")
    try:
        floats = np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as cause:
        raise not_numbers(cause) from None
    return floats if floats.flags.aligned else floats.copy()
