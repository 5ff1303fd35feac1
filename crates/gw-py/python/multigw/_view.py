"""The page of `gw --plot FILE.html`, which is also how a notebook shows a result."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from . import _native
from ._shape import Shape, changed, checked

# Beyond this a notebook shows text, since a page would swell its file by some 100 bytes a point.
MOST_POINTS = 250_000
# In Å. Alpha carbons are 3.8 apart across a peptide bond.
CHAIN_STEP = 4.3


class Scene(NamedTuple):
    """Two shapes that a plan joins, or without a plan the frames of one."""

    heading: str
    shapes: list[Shape]
    plan: list[tuple[int, int, float]] | None = None

    def page(self, embedded: bool) -> str:
        drawn = [
            (checked(_with_lines(shape)), shape._origin.names, shape.faces) for shape in self.shapes
        ]
        return _native.page(drawn, self.plan, self.heading, embedded)


def _with_lines(shape: Shape) -> Shape:
    """The shape with its branches, outline or chain in place of its bonds, if it has one."""
    lines = shape._origin.links
    if shape._origin.is_backbone:
        steps = np.linalg.norm(np.diff(shape.points, axis=0), axis=1)
        lines = np.flatnonzero(steps < CHAIN_STEP)[:, np.newaxis] + np.arange(2)
    return shape if lines is None else changed(shape, bonds=lines)


class Viewable(ABC):
    """A result whose shapes can be turned."""

    @abstractmethod
    def _scene(self) -> Scene | None:
        """What to draw, unless the result was made without its shapes."""

    def html(self) -> str:
        """A page that needs no network, in which the shapes turn and zoom."""
        scene = self._scene()
        if scene is None:
            raise ValueError("this result does not hold its shapes")
        return scene.page(embedded=False)

    def _repr_html_(self) -> str | None:
        scene = self._scene()
        if scene is None or sum(len(shape.points) for shape in scene.shapes) > MOST_POINTS:
            return None
        return scene.page(embedded=True)
