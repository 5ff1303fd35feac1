"""What the functions return. The fields have the names of the command's JSON."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._warn import warn_if_open

if TYPE_CHECKING:
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Alignment:
    """The map `y ↦ matrix @ y + translation`, which moves the second shape onto the first.

    Attributes:
        matrix: It lies in the cost's own group, so `cgw` never reflects.
        translation: Added after the matrix.
        reflected: Whether the matrix changes handedness.
        rmsd: The root-mean-square distance between matched points, once aligned.
    """

    matrix: NDArray[np.float64]
    translation: NDArray[np.float64]
    reflected: bool
    rmsd: float

    def apply(self, points: ArrayLike) -> NDArray[np.float64]:
        """Moves points, one in each row, from the second shape's frame to the first's."""
        return np.asarray(points, dtype=np.float64) @ self.matrix.T + self.translation


@dataclass(frozen=True, eq=False, kw_only=True)
class Solution:
    """A distance with its proof: `lower_bound <= true distance <= distance`, whatever the status.

    Attributes:
        distance: The square root of the plan's cost.
        lower_bound: At most the true distance.
        squared_distance: The plan's cost.
        status: `"optimal"` if the gap is within tolerance, else what stopped the search.
        alignment: The map that moves `y` onto `x`.
        cost: The cost that was minimised.
        t: The mix of `cgw`; `None` for other costs.
        length: The length of `cgw`; `None` for other costs.
        method: The method that ran.
        points: The number of points in each shape.
        ot_calls: Optimal transport problems solved.
        seconds: The time that the solver took.
    """

    distance: float
    lower_bound: float
    squared_distance: float = field(repr=False)
    status: str
    alignment: Alignment = field(repr=False)
    cost: str
    t: float | None = field(repr=False)
    length: float | None = field(repr=False)
    method: str = field(repr=False)
    points: tuple[int, int]
    ot_calls: int = field(repr=False)
    seconds: float = field(repr=False)
    _rows: tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int32]] = field(repr=False)

    # Made on first use: SciPy's constructor takes as long as all the rest of a call's overhead.
    @cached_property
    def plan(self) -> "csr_array[np.float64, tuple[int, int]]":
        """`plan[i, j]` is the mass that moves from `x[i]` to `y[j]`; the masses sum to 1."""
        from scipy.sparse import csr_array

        return csr_array(self._rows, shape=self.points)

    def __float__(self) -> float:
        return self.distance

    def __str__(self) -> str:
        proof = f"at least {self.lower_bound:.6g}, {self.status}"
        return f"{self.cost} distance {self.distance:.6g} ({proof})"


def solution_of(fields: dict[str, Any], subject: str | None = None) -> Solution:
    """Wraps the solver's answer. If it has a `subject`, warns when the gap of that is open."""
    # Filled in the way that `pickle` does it, since a frozen dataclass's `__init__` is slow.
    alignment, solution = object.__new__(Alignment), object.__new__(Solution)
    vars(alignment).update(fields["alignment"])
    vars(solution).update(fields, alignment=alignment)
    if subject and solution.status != "optimal":
        interval = f"{solution.lower_bound:.6g} and {solution.distance:.6g}"
        warn_if_open(solution.status, f"{subject} is proven only to lie between {interval}")
    return solution


@dataclass(frozen=True, eq=False, kw_only=True)
class Chirality:
    """Whether a shape differs from its mirror image.

    Attributes:
        verdict: `"chiral"` if the index is proven above the tolerance, `"achiral"` if it is at most
            that, else `"undecided"`.
        index: The distance to the mirror image, free of units.
        index_lower_bound: At most the true index.
        mirrored: The comparison with the mirror image, whose first coordinate has the other sign.
    """

    verdict: str
    index: float
    index_lower_bound: float
    mirrored: Solution = field(repr=False)

    def __str__(self) -> str:
        return f"{self.verdict}: index {self.index:.4g} (at least {self.index_lower_bound:.4g})"


@dataclass(frozen=True, eq=False, kw_only=True)
class Handedness:
    """Whether two shapes have the same handedness.

    Attributes:
        verdict: `"same"` or `"opposite"` if one distance is at most half the other's lower bound,
            else `"undecided"`.
        reason: Why it is undecided, or `None`.
        direct: The comparison of `x` with `y`.
        mirrored: The comparison of `x` with the mirror image of `y`.
    """

    verdict: str
    reason: str | None
    direct: Solution
    mirrored: Solution

    def __str__(self) -> str:
        verdict = f"{self.verdict}: {self.reason}" if self.reason else self.verdict
        return f"{verdict}\n  direct    {self.direct}\n  mirrored  {self.mirrored}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Pairwise:
    """All distances of a collection. NumPy takes it for the array `distances`.

    Attributes:
        distances: A symmetric matrix of upper bounds, with zeros on the diagonal.
        lower_bounds: The matching lower bounds.
        optimal: For each pair, whether its gap is within tolerance.
        statuses: How many pairs ended with each status.
        names: One for each row.
        length: The length that `cgw` used for all pairs; `None` for other costs.
    """

    distances: NDArray[np.float64]
    lower_bounds: NDArray[np.float64]
    optimal: NDArray[np.bool_]
    statuses: dict[str, int]
    names: list[str]
    length: float | None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.distances, dtype) if copy else np.asarray(self.distances, dtype)

    def __repr__(self) -> str:
        counts = "".join(f", {count:,} {status}" for status, count in self.statuses.items())
        matrix = np.array2string(self.distances, precision=4)
        return f"<Pairwise: {len(self.names):,} shapes{counts}>\n{matrix}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Neighbour:
    """One of the closest shapes.

    Attributes:
        index: Its place in the collection, from 0.
        name: Its name.
        solution: The comparison of the query with it.
    """

    index: int
    name: str
    solution: Solution


@dataclass(frozen=True, eq=False, kw_only=True)
class Nearest:
    """The shapes closest to a query.

    Attributes:
        neighbours: The closest first.
        rest_lower_bound: No other shape is closer than this; `None` if there is no other.
        contenders: The indices of other shapes that are not proven to be as far as the last
            neighbour. If the status is `"optimal"`, they tie with it within the tolerance.
        status: `"optimal"`, or what stopped a neighbour or a contender short of that.
        ot_calls: Optimal transport problems solved, over all pairs.
    """

    neighbours: list[Neighbour]
    rest_lower_bound: float | None
    contenders: list[int]
    status: str
    ot_calls: int

    def __str__(self) -> str:
        width = max((len(neighbour.name) for neighbour in self.neighbours), default=0)
        lines = [f"{n.name:{width}}  {n.solution}" for n in self.neighbours]
        if self.rest_lower_bound is not None:
            lines.append(f"no other is closer than {self.rest_lower_bound:.6g}")
        return "\n".join(lines)
