"""What is built on the distance: gradients, averages and morphs."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import index
from typing import Any, Unpack, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._options import Cost, Options, split
from ._progress import progress_bar
from ._results import Solution, solution_of
from ._settings import Initial, settings_for
from ._shape import Shape, changed, checked, with_origin
from ._sources import ShapeLike, Shapes, collection, pair
from ._view import Scene, Viewable
from ._warn import warn, warn_if_open


@dataclass(frozen=True, eq=False, kw_only=True)
class Gradient:
    """The derivatives of a squared distance in the numbers as given.

    Attributes:
        solution: The distance, whose plan the derivatives belong to.
        x, y: The derivative in each coordinate of each point.
        a, b: The derivative in each weight, which is 1 where none was given. `None` under
            `match_bonds` and `partial`, or if the time runs out before they are known.
    """

    solution: Solution
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    a: NDArray[np.float64] | None
    b: NDArray[np.float64] | None


def gradient(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    initial: Initial = None,
    **options: Unpack[Options],
) -> Gradient:
    """The squared distance with its derivatives in the points and the weights.

    The `length` of `cgw` and the `feature_weight` count as constants. Where plans tie the distance
    has a kink, and the derivatives are those of one plan. The arguments are those of `distance`.
    """
    solving, reading = split(cost, options)
    if "sample" in reading or reading.get("weights") == "length":
        raise ValueError(
            'sample and weights="length" have no derivatives; give them to read, '
            "and its shape to this function"
        )
    first, second = pair(x, y, reading, a, b)
    settings = settings_for(solving, (first, second), initial)
    fields = _native.gradient(checked(first), checked(second), settings)
    fields["solution"] = solution_of(fields["solution"], (first, second), "the distance")
    return Gradient(**fields)


@dataclass(frozen=True, eq=False, kw_only=True)
class Average(Viewable):
    """A local optimum of the mean squared distance to some shapes: another may do better.

    Attributes:
        shape: The average, in the place and pose of a typical one of the shapes.
        points: How many points it has.
        mean_squared_distance: The mean of the squared distances to the shapes.
        distances: The distance to each shape.
        history: The mean squared distance after each round.
        solutions: The comparison with each shape, whose alignment moves that onto the average.
        status: `"optimal"` if every distance is, else what stopped one.
        converged: Whether the last round gained no more than the tolerances allow.
    """

    shape: Shape
    points: int = field(repr=False)
    mean_squared_distance: float
    distances: NDArray[np.float64] = field(repr=False)
    history: NDArray[np.float64] = field(repr=False)
    solutions: list[Solution] = field(repr=False)
    status: str
    converged: bool

    def __str__(self) -> str:
        return (
            f"{self.solutions[0].cost} average of {len(self.solutions):,} shapes, a local optimum: "
            f"mean squared distance {self.mean_squared_distance:.6g} ({self.status})"
        )

    def _scene(self) -> Scene:
        return Scene(str(self), [self.shape])


def average(
    shapes: Shapes,
    points: int | None = None,
    cost: Cost = "cgw",
    *,
    progress: bool | None = None,
    skip_bad: bool = False,
    **options: Unpack[Options],
) -> Average:
    """The shape whose mean squared distance to `shapes` is least, as a local optimum.

    It has `points` points of equal weight, or else the points and weights of a shape of the median
    count. It keeps labels and bonds where they are matched. The other arguments are those of
    `pairwise`.
    """
    if points is not None and index(points) < 1:
        raise ValueError(f"points is {points}, but must be at least 1")
    solving, reading = split(cost, options)
    members = collection(shapes, reading, skip_bad=skip_bad)
    settings = settings_for(solving, members)
    with progress_bar(progress, "rounds") as show:
        fields = _native.average([checked(shape) for shape in members], points, settings, show)
        show(len(fields["history"]))

    mean, template = Shape(**fields.pop("shape"), name="the average"), fields.pop("template")
    mean = with_origin(mean, features=members[0]._origin.features)
    if template is not None:
        mean = changed(mean, faces=members[template].faces)
    answers = zip(fields.pop("solutions"), members, strict=True)
    solutions = [solution_of(answer, (mean, shape)) for answer, shape in answers]
    for status, count in Counter(solution.status for solution in solutions).items():
        warn_if_open(status, f"{count:,} of {len(members):,} distances are not proven")
    if not fields["converged"]:
        warn("the rounds stopped while the average was still moving")
    return Average(
        shape=mean,
        points=len(mean.points),
        distances=np.array([solution.distance for solution in solutions]),
        history=np.array(fields.pop("history")),
        solutions=solutions,
        **fields,
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class Morph(Viewable, Sequence[Shape]):
    """The shapes on the way from one to another. It is a sequence of its frames.

    NumPy takes it for an array of frames, points and coordinates.

    Attributes:
        frames: The shapes at equal steps, in the first one's pose. They have its labels, and its
            bonds and faces if none of its points splits.
        sources: For each point of a frame, the point of the first shape that it sets out from.
        solution: The distance between the two ends.
    """

    frames: list[Shape] = field(repr=False)
    sources: NDArray[np.intp] = field(repr=False)
    solution: Solution

    def __len__(self) -> int:
        return len(self.frames)

    @overload
    def __getitem__(self, place: int) -> Shape: ...
    @overload
    def __getitem__(self, place: slice) -> list[Shape]: ...
    def __getitem__(self, place: int | slice) -> Shape | list[Shape]:
        return self.frames[place]

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array([frame.points for frame in self.frames], dtype)

    def __str__(self) -> str:
        mirror = "\nnote: the last frame is a mirror image, as the cost is blind to reflection"
        return f"{len(self):,} frames over the {self.solution}" + (
            mirror if self.solution.alignment.reflected else ""
        )

    def _scene(self) -> Scene:
        return Scene(str(self.solution), self.frames)


def morph(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    frames: int = _native.FRAMES,
    initial: Initial = None,
    **options: Unpack[Options],
) -> Morph:
    """The way from `x` to `y` along their best plan, in `frames` shapes with both ends included.

    It ends at `y` as the alignment moves it, so mirrored if the cost is blind to that. The other
    arguments are those of `distance`.
    """
    if index(frames) < 2:
        raise ValueError(f"frames is {frames}, but must be at least 2")
    solving, reading = split(cost, options)
    first, second = pair(x, y, reading, a, b)
    settings = settings_for(solving, (first, second), initial)
    answer, sources, made = _native.morph(checked(first), checked(second), frames, settings)

    faces = first.faces if len(sources) == len(first.points) else None
    names = first._origin.names and [first._origin.names[source] for source in sources]

    def frame(place: int) -> Shape:
        name = f"{place / (frames - 1):.0%} of the way from {first.name} to {second.name}"
        return with_origin(changed(Shape(**made[place], name=name), faces=faces), names=names)

    return Morph(
        frames=[frame(place) for place in range(frames)],
        sources=np.array(sources, np.intp),
        solution=solution_of(answer, (first, second), "the distance"),
    )
