"""Compare shapes: multilinear Gromov-Wasserstein distances, with proven lower bounds.

>>> import multigw
>>> triangle = [[0, 0], [3, 0], [0, 1]]
>>> turned = [[0, 0], [0, 3], [-1, 0]]
>>> round(multigw.distance(triangle, turned).distance, 6)
0.0
>>> multigw.chirality(triangle).verdict
'chiral'

`distance` and `rmsd` compare two shapes, `chirality` asks about handedness, `pairwise` and
`nearest` work on collections, and `read` and `read_all` turn files into arrays. `gradient`, `loss`,
`average` and `morph` build on the distance.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._native import VERSION as _VERSION

__version__ = _VERSION
__all__ = [
    "Alignment",
    "Average",
    "Chirality",
    "Gradient",
    "Handedness",
    "Morph",
    "Nearest",
    "Neighbour",
    "NotOptimalWarning",
    "Pairwise",
    "Shape",
    "Solution",
    "average",
    "chirality",
    "distance",
    "gradient",
    "loss",
    "morph",
    "nearest",
    "pairwise",
    "read",
    "read_all",
    "rmsd",
]

if _TYPE_CHECKING:
    from ._collection import nearest, pairwise
    from ._deform import Average, Gradient, Morph, average, gradient, morph
    from ._loss import loss
    from ._pair import chirality, distance, rmsd
    from ._results import Alignment, Chirality, Handedness, Nearest, Neighbour, Pairwise, Solution
    from ._shape import Shape
    from ._sources import read, read_all
    from ._warn import NotOptimalWarning
else:
    # Names load on first use, so that the `gw` command does not wait for NumPy and SciPy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        for home in ("warn", "sources", "results", "pair", "collection", "deform", "loss"):
            members = vars(_import_module(f"._{home}", __name__))
            globals().update({key: members[key] for key in __all__ if key in members})
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
