"""From a call's keywords and its shapes to the solver's settings."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._results import Alignment, Solution
from ._shape import Shape
from ._warn import warn

if TYPE_CHECKING:
    from scipy.sparse import sparray

Initial: TypeAlias = "Solution | Alignment | sparray[Any, Any] | ArrayLike | None"


def settings_for(
    solving: dict[str, Any], shapes: Sequence[Shape], initial: Initial = None
) -> _native.Settings:
    """The settings for these shapes. `initial` is for a pair."""
    solving = _completed(solving, shapes)
    if initial is not None:
        solving = {**solving, "initial": _start(initial, shapes)}
    return _native.Settings(solving)


def shared(
    solving: dict[str, Any], shapes: Sequence[Shape], copies: list[_native.Shape]
) -> dict[str, Any]:
    """The keywords under which any pair of the shapes is solved as in their collection."""
    solving = _completed(solving, shapes)
    return solving | _native.Settings(solving).shared(copies)


def _completed(solving: dict[str, Any], shapes: Sequence[Shape]) -> dict[str, Any]:
    """The shapes' own features count, unless the call names others. Bonds must make sense."""
    if solving.get("match_bonds"):
        if any(shape._origin.sampled for shape in shapes):
            raise ValueError("sample does not go with rmsd or match_bonds: they need every atom")
        if any(shape._origin.is_backbone for shape in shapes):
            warn(
                "alpha carbons have no bonds between them, so they are matched in any order; "
                'atoms="heavy" keeps the chain, and features="sequence" prefers it'
            )
    for shape in shapes:
        if shape.features is not None:
            return {"features": shape._origin.features, **solving}
    return solving


def _start(initial: Initial, shapes: Sequence[Shape]) -> object:
    """An alignment's matrix, or a plan's rows, columns and masses."""
    counts = tuple(len(shape.points) for shape in shapes)
    if isinstance(initial, Solution):
        if initial.points == counts:
            return tuple(zip(*initial._flows(), strict=True))
        initial = initial.alignment
    if isinstance(initial, Alignment):
        return np.array(initial.matrix, dtype=np.float64, ndmin=2)

    from scipy.sparse import coo_array, issparse

    given: Any = initial if issparse(initial) else np.asarray(initial)
    if given.shape != counts or given.dtype.kind not in "fiub":
        raise ValueError(
            f"initial must be a Solution, an Alignment, or a plan of the shape {counts}"
        )
    plan = coo_array(given.astype(np.float64))
    return plan.row.tolist(), plan.col.tolist(), plan.data.tolist()
