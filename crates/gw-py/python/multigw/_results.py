"""What the functions return. The fields have the names of the command's JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._shape import Shape, changed
from ._view import Scene, Viewable
from ._warn import warn, warn_if_open

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_OF_SAMPLES = "the bounds are for the samples, not for the shapes that they were drawn from"


def _below(bound: float, digits: int = 6) -> str:
    """A lower bound in print, rounded so that it is still one."""
    return f"{float(Context(digits, ROUND_FLOOR).create_decimal(str(bound))):.{digits}g}"


def _above(bound: float, digits: int = 6) -> str:
    return f"{float(Context(digits, ROUND_CEILING).create_decimal(str(bound))):.{digits}g}"


def _noted(lines: str, caveats: Sequence[str]) -> str:
    return lines + "".join(f"\nnote: {caveat}" for caveat in caveats)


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
class Solution(Viewable):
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
        feature_weight: The weight of the features; `None` without them.
        partial: The share of the lighter shape that was matched, if one was asked for.
        left_out: Under `partial`, the points of `x` and of `y` that the plan does not touch.
        sample: How many points each shape was replaced by, if they are samples.
        caveats: Whatever changes the meaning of this result, as sentences.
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
    feature_weight: float | None = field(default=None, repr=False)
    partial: float | None = field(default=None, repr=False)
    left_out: tuple[list[int], list[int]] | None = field(default=None, repr=False)
    sample: int | None = field(default=None, repr=False)
    caveats: Sequence[str] = field(default=(), repr=False)
    _rows: tuple[NDArray[np.float64], NDArray[np.int32], NDArray[np.int32]] = field(repr=False)
    _shapes: tuple[Shape, Shape] | None = field(default=None, repr=False)

    # Made on first use: SciPy's constructor takes as long as all the rest of a call's overhead.
    @cached_property
    def plan(self) -> "csr_array[np.float64, tuple[int, int]]":
        """`plan[i, j]` is the mass that moves from `x[i]` to `y[j]`; the masses sum to 1."""
        from scipy.sparse import csr_array

        return csr_array(self._rows, shape=self.points)

    def __float__(self) -> float:
        return self.distance

    def __str__(self) -> str:
        return _noted(self._line(), self.caveats)

    def _line(self) -> str:
        proof = f"at least {_below(self.lower_bound)}, {self.status}"
        return f"{self.cost} distance {_above(self.distance)} ({proof})"

    def _flows(self) -> list[tuple[int, int, float]]:
        masses, columns, starts = self._rows
        rows = np.repeat(np.arange(self.points[0]), np.diff(starts))
        return list(zip(rows.tolist(), columns.tolist(), masses.tolist(), strict=True))

    def _scene(self) -> Scene | None:
        if self._shapes is None:
            return None
        x, y = self._shapes
        return Scene(str(self), [x, y.moved(self.alignment.apply(y.points))], self._flows())


def solution_of(
    fields: dict[str, Any], shapes: tuple[Shape, Shape], subject: str | None = None
) -> Solution:
    """Wraps the solver's answer for two shapes. With a `subject`, warns if its gap is open."""
    for caveat in fields["caveats"]:
        warn(caveat)
    x, y = shapes
    if x._origin.sampled or y._origin.sampled:
        fields["caveats"].append(_OF_SAMPLES)
        fields["sample"] = len((x if x._origin.sampled else y).points)
    # A descent may go on to move its points in place.
    shapes = changed(x, points=x.points.copy()), changed(y, points=y.points.copy())
    # Filled in the way that `pickle` does it, since a frozen dataclass's `__init__` is slow.
    alignment, solution = object.__new__(Alignment), object.__new__(Solution)
    vars(alignment).update(fields["alignment"])
    vars(solution).update(fields, alignment=alignment, _shapes=shapes)
    if subject and solution.status != "optimal":
        interval = f"{_below(solution.lower_bound)} and {_above(solution.distance)}"
        warn_if_open(solution.status, f"{subject} is proven only to lie between {interval}")
    return solution


@dataclass(frozen=True, eq=False, kw_only=True)
class Chirality(Viewable):
    """Whether a shape differs from its mirror image.

    Attributes:
        verdict: `"chiral"` if the index is proven above the tolerance, `"achiral"` if it is at most
            that, else `"undecided"`.
        index: The distance to the mirror image, free of units.
        index_lower_bound: At most the true index.
        mirrored: The comparison with the mirror image, whose first coordinate has the other sign.
        configuration: For a molecule in 3D, in any conformer: `"chiral"`, `"achiral"` where its
            stereocentres cancel, or `"none"` where it has none. Else `None`.
        ccm, ccm_lower_bound: With `ccm=True`, bounds on the continuous chirality measure, which
            runs from 0 to 100.
        ccm_element: The improper element of the nearest achiral structure, such as `"Cs"`.
        ccm_status: `"optimal"` if those bounds are within tolerance, else what stopped the search.
        caveats: What the verdict and the configuration do not cover.
    """

    verdict: str
    index: float
    index_lower_bound: float
    mirrored: Solution = field(repr=False)
    configuration: str | None = None
    ccm: float | None = None
    ccm_lower_bound: float | None = field(default=None, repr=False)
    ccm_element: str | None = field(default=None, repr=False)
    ccm_status: str | None = field(default=None, repr=False)
    caveats: Sequence[str] = field(default=(), repr=False)
    _grounds: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        index = f"index {_above(self.index, 4)} (at least {_below(self.index_lower_bound, 4)})"
        lines = f"{self.verdict}: {index}"
        if self._grounds:
            lines = f"configuration {self._grounds}\nthis conformer is {lines}"
        if self.ccm is not None and self.ccm_lower_bound is not None:
            proof = f"at least {_below(self.ccm_lower_bound, 4)}, {self.ccm_element}"
            lines += f"\nCCM {_above(self.ccm, 4)} ({proof})"
        return _noted(lines, [*self.caveats, *self.mirrored.caveats])

    def _scene(self) -> Scene | None:
        scene = self.mirrored._scene()
        return scene and scene._replace(heading=str(self))


@dataclass(frozen=True, eq=False, kw_only=True)
class Handedness(Viewable):
    """Whether two shapes have the same handedness.

    Attributes:
        verdict: `"same"` or `"opposite"` if one distance is at most half the other's lower bound,
            else `"undecided"`.
        reason: Why it is undecided, or `None`.
        direct: The comparison of `x` with `y`.
        mirrored: The comparison of `x` with the mirror image of `y`.
        closer: `"direct"` or `"mirrored"`, if that distance is below the other's lower bound.
        configuration: For two molecules in 3D, in any conformers: `"same"`, `"enantiomers"`,
            `"diastereomers"`, `"different"` (other atoms or bonds), or `"none"` where neither has
            a stereocentre or a stereo double bond. Else `None`.
        caveats: What the verdict and the configuration do not cover.
    """

    verdict: str
    reason: str | None
    direct: Solution
    mirrored: Solution
    closer: str | None = None
    configuration: str | None = None
    caveats: Sequence[str] = field(default=(), repr=False)
    _grounds: str | None = field(default=None, repr=False)

    def __str__(self) -> str:
        verdict = f"{self.verdict}: {self.reason}" if self.reason else self.verdict
        if self._grounds:
            verdict = f"configuration {self._grounds}\nthese conformers are {verdict}"
        lines = [verdict]
        for name, solution in [("direct", self.direct), ("mirrored", self.mirrored)]:
            lines.append(
                f"  {name:10}{solution._line()}{', proven closer' * (self.closer == name)}"
            )
        caveats = dict.fromkeys([*self.caveats, *self.direct.caveats, *self.mirrored.caveats])
        return _noted("\n".join(lines), [*caveats])

    def _scene(self) -> Scene | None:
        scene = min(self.direct, self.mirrored, key=float)._scene()
        return scene and scene._replace(heading=str(self))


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
        feature_weight: The weight of the features for all pairs; `None` without them.
    """

    distances: NDArray[np.float64]
    lower_bounds: NDArray[np.float64]
    optimal: NDArray[np.bool_]
    statuses: dict[str, int]
    names: list[str]
    length: float | None
    feature_weight: float | None = None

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
        lines = [f"{n.name:{width}}  {n.solution._line()}" for n in self.neighbours]
        if self.rest_lower_bound is not None:
            lines.append(f"no other is closer than {_below(self.rest_lower_bound)}")
        caveats = dict.fromkeys(c for n in self.neighbours for c in n.solution.caveats)
        return _noted("\n".join(lines), [*caveats])
