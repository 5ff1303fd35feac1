"""Questions about one or two shapes."""

from typing import Unpack, overload

from numpy.typing import ArrayLike

from . import _native
from ._options import Cost, Options, split
from ._results import Chirality, Handedness, Solution, solution_of
from ._shape import checked
from ._sources import ShapeLike, pair, single


def distance(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    **options: Unpack[Options],
) -> Solution:
    """How different two shapes are, and which point goes where.

    Args:
        x, y: Each an array-like with one row for each point, a file's path, or a `Shape`.
        a, b: Weights for the points of `x` and `y`, with any positive sum.
        cost: `"cgw"` is blind to rotation only, so it tells mirror images apart. `"igw"` and
            `"gw2"` are blind to reflection too, and `"dgw"` to every volume-preserving linear map.
            `"procrustes"` is the least RMSD over rotations and matchings.

    Keyword Args:
        form: A custom multilinear form or weighted family, as a dict or a JSON file.
        t: For `cgw`, the mix, between 0 and 1; 0.8 by default.
        length: For `cgw`, the length that balances its terms; by default the largest radius.
        allow_reflection: For `procrustes`, reflect as well as rotate.
        normalize: Scale each shape to a root-mean-square radius of 1.
        match_labels: Move mass only between equal labels.
        method: `"auto"`, `"branch"`, `"sandwich"`, or the uncertified `"local"`.
        direction, start: The variants of the sandwich.
        transport: `"exact"`, `"sinkhorn"` or `"lp"`.
        rtol, atol: Stop when `distance - lower_bound <= rtol * distance` (1e-3), or when the gap in
            the squares is at most `atol` (1e-9) times the shapes' size.
        time_limit: Seconds for each pair; 60 by default, and `math.inf` for no limit.
        max_iterations: Steps of the search for each pair.
        max_points: Coarsen each shape first. The bounds still hold for the full shapes.
        threads: All cores by default. The result does not depend on them.
        atoms, chain, weights, threshold: Which points of a file to take; see `read`. `chain` may
            be a pair, one for each shape.

    Raises:
        ValueError: For bad input, or a keyword that does not apply to the cost or method.

    Warns:
        NotOptimalWarning: If the search ends before the gap is within tolerance.
    """
    solving, reading = split(cost, options)
    settings = _native.Settings(solving)
    first, second = pair(x, y, reading)
    fields = _native.distance(checked(first, a), checked(second, b), settings)
    return solution_of(fields, "the distance")


@overload
def chirality(
    x: ShapeLike,
    y: None = None,
    a: ArrayLike | None = None,
    b: None = None,
    cost: Cost = "cgw",
    *,
    tolerance: float = ...,
    **options: Unpack[Options],
) -> Chirality: ...
@overload
def chirality(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    tolerance: float = ...,
    **options: Unpack[Options],
) -> Handedness: ...
def chirality(
    x: ShapeLike,
    y: ShapeLike | None = None,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    tolerance: float = _native.CHIRALITY_TOLERANCE,
    **options: Unpack[Options],
) -> Chirality | Handedness:
    """Whether `x` differs from its mirror image or, with `y`, has the same handedness as that.

    The verdict is about the geometry of these coordinates. It is not an R/S label: a twisted
    conformer of an achiral molecule is chiral here.

    `tolerance` is the largest index that still counts as achiral. The other arguments are those of
    `distance`.
    """
    solving, reading = split(cost, options)
    settings = _native.Settings(solving)
    if y is None:
        if b is not None:
            raise ValueError("b holds the weights of y, but there is no y")
        shape = single(x, reading)
        verdict, index, bound, mirrored = _native.chirality(checked(shape, a), settings, tolerance)
        solution = solution_of(mirrored, "the distance to the mirror image")
        return Chirality(verdict=verdict, index=index, index_lower_bound=bound, mirrored=solution)

    first, second = pair(x, y, reading)
    shapes = checked(first, a), checked(second, b)
    verdict, reason, direct, mirrored = _native.handedness(*shapes, settings, tolerance)
    return Handedness(
        verdict=verdict,
        reason=reason,
        direct=solution_of(direct, "the direct distance"),
        mirrored=solution_of(mirrored, "the mirrored distance"),
    )
