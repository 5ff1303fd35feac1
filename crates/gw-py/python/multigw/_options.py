"""The keywords that the functions share: the command's flags, with `_` for `-`."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

Cost: TypeAlias = Literal["cgw", "igw", "dgw", "gw2", "procrustes"]
File: TypeAlias = str | PathLike[str]


class Reading(TypedDict, total=False):
    """Which points of a file make the shape."""

    atoms: Literal["auto", "all", "heavy", "ca"] | None
    chain: str | tuple[str, str] | None
    weights: Literal["auto", "uniform", "mass", "length"] | None
    threshold: float | None
    sample: int | None
    columns: str | Sequence[str] | None
    group: str | None
    features: str | Sequence[str] | None


class Options(Reading, total=False):
    """What to compute, and when to stop. `None` stands for the default."""

    form: Mapping[str, Any] | File | None
    t: float | None
    length: float | Literal["auto"] | None
    allow_reflection: bool | None
    normalize: bool | None
    match_labels: bool | None
    match_bonds: bool | None
    feature_weight: float | None
    partial: float | None
    method: Literal["auto", "branch", "sandwich", "local"] | None
    direction: Literal["facet", "hausdorff", "gradient"] | None
    start: Literal["simplex", "box"] | None
    transport: Literal["exact", "sinkhorn", "lp"] | None
    rtol: float | None
    atol: float | None
    time_limit: float | None
    max_iterations: int | None
    max_points: int | None
    threads: int | None


# Any other value of `features` names columns.
_KINDS = ("label", "pharmacophore", "sequence", "columns")


def split(cost: Cost, options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keywords for the solver, with any form as JSON text, and those for the reader."""
    solving: dict[str, Any] = {"cost": cost}
    reading: dict[str, Any] = {}
    for name, value in options.items():
        if name not in Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument '{name}'")
        if value is not None:
            (reading if name in Reading.__optional_keys__ else solving)[name] = value
    if "form" in solving:
        solving["form"] = _json_of(solving["form"])
    if "features" in reading:
        solving["features"] = _kind(reading["features"])
    if reading:
        reading = for_reader(reading)
    if solving.get("match_bonds"):
        reading["bonded"] = True
    return solving, reading


def for_reader(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The reader's keywords. `bonded` asks for atoms that have bonds, so not for Cα atoms."""
    for name in keywords.keys() - Reading.__optional_keys__:
        raise TypeError(f"unexpected keyword argument '{name}'")
    reading = {name: value for name, value in keywords.items() if value is not None}
    if not isinstance(reading.get("weights", ""), str):
        raise ValueError(
            "weights says how to weight the points of a file; "
            "give numbers as a and b, or as Shape(points, weights)"
        )
    features = reading.get("features")
    if features is not None and _kind(features) == "pharmacophore":
        reading |= {"pharmacophore": True, "bonded": True}
    if isinstance(features, str) and features in _KINDS:
        del reading["features"]
    return reading


def _kind(features: object) -> str:
    if isinstance(features, str):
        return features if features in _KINDS else "columns"
    if isinstance(features, Sequence) and all(isinstance(name, str) for name in features):
        return "columns"
    raise ValueError(
        'features must be "label", "pharmacophore", "sequence" or the names of columns; '
        "give numbers as Shape(points, features=...)"
    )


def _json_of(form: Mapping[str, Any] | File) -> str:
    if isinstance(form, Mapping):
        return json.dumps(dict(form), default=lambda array: array.tolist())
    try:
        return Path(form).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as cause:
        raise ValueError(f"{form}: cannot read the form: {cause}") from None
