"""Objects in memory as the text of a file, so that one reader serves them all.

RDKit and ASE are looked up among the modules that the caller has imported, and never imported.
"""

import sys
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._shape import Origin, Shape, changed, checked
from ._warn import warn

# The libraries are optional, so their types cannot be named.
_Foreign: TypeAlias = Any

_NEED_THEIR_FILE = ("voxels", "pixels", "nodes", "outline points")


def is_molecule(source: object) -> bool:
    """Whether `source` is an RDKit `Mol` or an ASE `Atoms`."""
    chem, ase = sys.modules.get("rdkit.Chem"), sys.modules.get("ase.atoms")
    return bool((chem and isinstance(source, chem.Mol)) or (ase and isinstance(source, ase.Atoms)))


def of_molecule(
    source: _Foreign, name: str, reading: dict[str, Any], every: bool
) -> _native.Document:
    """The file that a molecule would be, with `every` conformer or only the first."""
    if hasattr(source, "GetConformers"):
        return _native.Document(f"{name}.sdf", reading, _sdf(source, name, every))
    return _native.Document(f"{name}.xyz", reading, _xyz(source))


def _sdf(molecule: _Foreign, name: str, every: bool) -> str:
    chem = sys.modules["rdkit.Chem"]
    conformers = [conformer.GetId() for conformer in molecule.GetConformers()]
    if not conformers:
        raise ValueError(
            f"{name}: the molecule has no coordinates; give it a conformer, "
            "as rdkit.Chem.rdDistGeom.EmbedMolecule does"
        )
    if len(conformers) > 1 and not every:
        warn(
            f"{name}: took the first of {len(conformers)} conformers; "
            f"pick another as in Chem.Mol(molecule, confId={conformers[1]})"
        )
        del conformers[1:]
    # Older releases of RDKit always write six decimals.
    exactly = [chem.MolWriterParams()] if hasattr(chem, "MolWriterParams") else []
    for parameters in exactly:
        parameters.precision = 17
    blocks = (chem.MolToV3KMolBlock(molecule, *exactly, confId=each) for each in conformers)
    return "".join(f"{block}$$$$\n" for block in blocks)


def _xyz(atoms: _Foreign) -> str:
    """The atoms where they are: a periodic cell plays no part."""
    rows = zip(atoms.get_chemical_symbols(), atoms.get_positions().tolist(), strict=True)
    return f"{len(atoms)}\n\n" + _lines([[symbol, *place] for symbol, place in rows], " ")


def shape_of(record: dict[str, Any] | Exception) -> Shape:
    """What the reader found, after its warnings."""
    if isinstance(record, Exception):
        raise record
    for message in record.pop("warnings"):
        warn(message)
    origin = Origin(**record.pop("origin"))
    return changed(Shape(**record), _origin=origin)


def reread(shape: Shape, reading: dict[str, Any]) -> Shape:
    """A shape as the reader samples or weights a mesh, or else a table."""
    if shape._origin.noun in _NEED_THEIR_FILE:
        raise ValueError(
            f"{shape.name}: what lies between these {shape._origin.noun} is in their file; "
            "give sample and weights to read, or give the file here"
        )
    checked(shape)
    weights = "length" if reading.get("weights") == "length" else None
    reading = {"sample": reading.get("sample"), "weights": weights}
    if shape.faces is None:
        file, text, reading = _table(shape, reading)
    elif shape.labels is None and shape.features is None and shape.points.shape[1] == 3:
        file, text = f"{shape.name}.off", _mesh(shape.points.tolist(), shape.faces.tolist())
    else:
        raise ValueError(f"{shape.name}: faces are sampled only in 3D, with no labels or features")
    document = _native.Document(file, reading, text)
    _native.Document.check([document], reading)
    drawn = shape_of(_native.records([(document, False)], False)[0][0])
    if not drawn._origin.sampled:
        return changed(shape, weights=drawn.weights)
    rows = [] if drawn.features is None else drawn.features[:, 0].astype(int).tolist()
    return changed(
        drawn,
        labels=shape.labels and [shape.labels[row] for row in rows],
        features=None if shape.features is None else shape.features[rows],
        name=shape.name,
        title=shape.title,
    )


def _table(shape: Shape, reading: dict[str, Any]) -> tuple[str, str, dict[str, Any]]:
    """A table's name, text and keywords. Its one feature is each row's index."""
    count, dimension = shape.points.shape
    axes = [f"axis{axis}" for axis in range(dimension)]
    header, columns = [*axes, "source"], [shape.points, np.arange(count)]
    if shape.weights is not None:
        header, columns = [*header, "weight"], [*columns, shape.weights]
    text = _lines([header, *np.column_stack(columns).tolist()], ",")
    keywords = {"columns": axes, "features": ["source"], "group": "none"}
    return f"{shape.name}.csv", text, reading | keywords


def _mesh(points: list[list[float]], faces: list[list[int]]) -> str:
    return f"OFF\n{len(points)} {len(faces)} 0\n" + _lines(points + [[3, *f] for f in faces], " ")


def _lines(rows: list[list[Any]], separator: str) -> str:
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)
