"""Questions about one or two shapes."""

from typing import Any, Unpack, overload

from numpy.typing import ArrayLike

from . import _native
from ._molecules import configuration_of
from ._options import Cost, Options, split
from ._results import Chirality, Handedness, Solution, solution_of
from ._settings import Initial, settings_for
from ._shape import Shape, changed, checked
from ._sources import ShapeLike, pair, single
from ._warn import warn_if_open


def distance(
    x: ShapeLike,
    y: ShapeLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    cost: Cost = "cgw",
    *,
    initial: Initial = None,
    **options: Unpack[Options],
) -> Solution:
    """How different two shapes are, and which point goes where.

    Args:
        x, y: Each an array-like with one row for each point, a file's path, a `Shape`, an RDKit
            `Mol` or an ASE `Atoms`.
        a, b: Weights for the points of `x` and `y`, with any positive sum.
        cost: `"cgw"` is blind to rotation only, so it tells mirror images apart. `"igw"` and
            `"gw2"` are blind to reflection too, and `"dgw"` to every volume-preserving linear map.
            `"procrustes"` is the least RMSD over rotations and matchings.

    Keyword Args:
        initial: Where the search begins: an earlier `Solution`, its `plan` or its `alignment`. It
            changes the time, never the proof.
        form: A custom multilinear form or weighted family, as a dict or a JSON file.
        t: For `cgw`, the mix, between 0 and 1; 0.8 by default.
        length: For `cgw`, the length that balances its terms; by default the largest radius.
        allow_reflection: For `procrustes`, reflect as well as rotate.
        normalize: Scale each shape to a root-mean-square radius of 1.
        match_labels: Move mass only between equal labels.
        match_bonds: Take only the one-to-one maps that keep labels and bonds.
        features: `"label"`, `"pharmacophore"`, `"sequence"`, or the names of a table's columns.
            By default the features that the shapes have, if any.
        feature_weight: Their weight, in the unit of the squared distance.
        partial: For `procrustes`, match only this share of the lighter shape.
        method: `"auto"`, `"branch"`, `"sandwich"`, or the uncertified `"local"`.
        direction, start: The variants of the sandwich.
        transport: `"exact"`, `"sinkhorn"` or `"lp"`.
        rtol, atol: Stop when `distance - lower_bound <= rtol * distance` (1e-3), or when the gap in
            the squares is at most `atol` (1e-9) times the shapes' size.
        time_limit: Seconds for each pair; 60 by default, and `math.inf` for no limit.
        max_iterations: Steps of the search for each pair.
        max_points: Coarsen each shape first. The bounds still hold for the full shapes.
        threads: All cores by default. The result does not depend on them.
        atoms, chain, weights, threshold, columns, group: Which points of a file to take; see
            `read`. `chain` may be a pair, one for each shape.
        sample: Replace each shape by so many points, spread evenly over it. The bounds are then
            for the samples.

    Raises:
        ValueError: For bad input, or a keyword that does not apply to the cost or method.

    Warns:
        NotOptimalWarning: If the search ends before the gap is within tolerance.
    """
    solving, reading = split(cost, options)
    first, second = pair(x, y, reading, a, b)
    settings = settings_for(solving, (first, second), initial)
    fields = _native.distance(checked(first), checked(second), settings)
    return solution_of(fields, (first, second), "the distance")


def rmsd(
    x: ShapeLike,
    y: ShapeLike,
    *,
    ignore_bonds: bool = False,
    no_fit: bool = False,
    initial: Initial = None,
    **options: Unpack[Options],
) -> Solution | list[Solution]:
    """The least RMSD of two molecules, with no atom order given: the `distance` of the result.

    It is `distance` with `cost="procrustes"` and `match_bonds=True`. If `y` is a file of several
    records or a molecule of several conformers, the result is a list with a solution for each.

    Args:
        ignore_bonds: Keep only the elements.
        no_fit: Leave the coordinates where they are, as for docking poses.
    """
    if "cost" in options or (ignore_bonds and options.get("match_bonds")):
        raise ValueError("rmsd chooses its cost and its bonds; leave out cost and match_bonds")
    solving, reading = split("procrustes", options)
    solving |= {"match_labels": True, "match_bonds": not ignore_bonds}
    first, *others = pair(x, y, reading | {"bonded": True}, every=True)
    copy, solutions = checked(first), []
    for other in others:
        settings = settings_for(solving, (first, other), initial)
        fields = _native.rmsd(copy, checked(other), settings, ignore_bonds, no_fit)
        solutions.append(solution_of(fields, (first, other), f"the RMSD of {other.name}"))
    return solutions if len(solutions) > 1 else solutions[0]


@overload
def chirality(
    x: ShapeLike,
    y: None = None,
    a: ArrayLike | None = None,
    b: None = None,
    cost: Cost = "cgw",
    *,
    tolerance: float = ...,
    ccm: bool = ...,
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
    ccm: bool = False,
    **options: Unpack[Options],
) -> Chirality | Handedness:
    """Whether `x` differs from its mirror image or, with `y`, has the same handedness as that.

    The verdict is about the geometry of these coordinates. A twisted conformer of an achiral
    molecule is chiral there; the `configuration` is that of its stereocentres, in any conformer.

    `tolerance` is the largest index that still counts as achiral, and `ccm` asks for the continuous
    chirality measure of one shape. The other arguments are those of `distance`.
    """
    solving, reading = split(cost, options)
    if y is None:
        if b is not None:
            raise ValueError("b holds the weights of y, but there is no y")
        return _of_one(single(x, reading, a), solving, tolerance, ccm)
    if ccm:
        raise ValueError("ccm is the measure of one shape; leave out y")
    first, second = pair(x, y, reading, a, b)
    return _of_two(first, second, solving, tolerance)


def _of_one(shape: Shape, solving: dict[str, Any], tolerance: float, ccm: bool) -> Chirality:
    copy, settings = checked(shape), settings_for(solving, [shape])
    verdict, index, bound, answer = _native.chirality(copy, settings, tolerance)
    mirrored = solution_of(answer, (shape, _mirrored(shape)), "the distance to the mirror image")
    more = _chemistry([shape], solving)
    if ccm:
        more |= _native.ccm(copy, settings)
        warn_if_open(more["ccm_status"], "the bounds on the CCM are still apart")
    return Chirality(
        verdict=verdict, index=index, index_lower_bound=bound, mirrored=mirrored, **more
    )


def _of_two(x: Shape, y: Shape, solving: dict[str, Any], tolerance: float) -> Handedness:
    fields = _native.handedness(checked(x), checked(y), settings_for(solving, (x, y)), tolerance)
    # The search itself stops once the answers are settled, and such a gap is no cause for alarm.
    settled = fields.pop("settled") and "max_iterations" not in solving
    for name, image in [("direct", y), ("mirrored", _mirrored(y))]:
        enough = settled and fields[name]["status"] == "iteration_limit"
        subject = None if enough else f"the {name} distance"
        fields[name] = solution_of(fields[name], (x, image), subject)
    return Handedness(**fields, **_chemistry([x, y], solving))


def _chemistry(shapes: list[Shape], solving: dict[str, Any]) -> dict[str, Any]:
    """The configuration, and all that a reader of the verdict must be told."""
    fields: dict[str, Any] = {"caveats": [], **configuration_of(*shapes)}
    if solving.get("partial", 1) < 1:
        fields["caveats"].append("the verdict is only about the part that fits best")
    return fields


def _mirrored(shape: Shape) -> Shape:
    points = shape.points.copy()
    points[:, 0] *= -1
    return changed(shape, points=points, name=f"mirror image of {shape.name}")
