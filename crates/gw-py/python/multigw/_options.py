"""The keywords that the functions share: the command's flags, with `_` for `-`."""

import json
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

Cost: TypeAlias = Literal["cgw", "igw", "dgw", "gw2", "procrustes"]
File: TypeAlias = str | PathLike[str]


class Reading(TypedDict, total=False):
    """Which points of a file make the shape."""

    atoms: Literal["auto", "all", "heavy", "ca"] | None
    chain: str | tuple[str, str] | None
    weights: Literal["auto", "uniform", "mass"] | None
    threshold: float | None


class Options(Reading, total=False):
    """What to compute, and when to stop. `None` stands for the default."""

    form: Mapping[str, Any] | File | None
    t: float | None
    length: float | Literal["auto"] | None
    allow_reflection: bool | None
    normalize: bool | None
    match_labels: bool | None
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
    return solving, reading


def _json_of(form: Mapping[str, Any] | File) -> str:
    if isinstance(form, Mapping):
        return json.dumps(dict(form), default=lambda array: array.tolist())
    try:
        return Path(form).read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as cause:
        raise ValueError(f"{form}: cannot read the form: {cause}") from None
