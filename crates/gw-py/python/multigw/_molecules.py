"""What a shape is as a molecule."""

from typing import Any

from . import _native
from ._shape import Shape, changed, checked, with_origin
from ._warn import warn


def molecule_of(shape: Shape) -> _native.Molecule | None:
    """The molecule that the shape was read from, or else the one that its labels and bonds make."""
    if shape.labels is None or not shape._origin.may_be_molecule:
        return None
    copy, read = checked(shape), shape._origin.molecule
    return read if read and read.lies_at(copy) else _native.Molecule.of(copy)


def with_pharmacophore(shape: Shape) -> Shape:
    """The shape with its atoms' flags as features. They do not depend on the conformer."""
    molecule = shape._origin.molecule or molecule_of(shape)
    if molecule is None:
        raise ValueError(f"{shape.name}: features='pharmacophore' needs the atoms of a molecule")
    return with_origin(changed(shape, features=molecule.pharmacophore()), features="pharmacophore")


def configuration_of(x: Shape, y: Shape | None = None) -> dict[str, Any]:
    """The fields of a result that tell the configuration, if the shapes are molecules."""
    try:
        first, second = molecule_of(x), molecule_of(y) if y else None
    except ValueError as fault:
        # Labels of the caller's own may only look like elements.
        if any(shape and shape._origin.names for shape in (x, y)):
            warn(f"no configuration is given: {fault}")
        return {}
    if first is None or (y and second is None):
        return {}
    return dict(
        zip(("configuration", "_grounds", "caveats"), first.configuration(second), strict=True)
    )
