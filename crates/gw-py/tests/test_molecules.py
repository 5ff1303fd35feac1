"""Molecules from files, RDKit and ASE: `rmsd`, configurations and pharmacophores."""

import pickle

import ase
import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import rdDistGeom, rdMolAlign

import multigw

L_ALANINE, D_ALANINE = "C[C@H](N)C(=O)O", "C[C@@H](N)C(=O)O"
IBUPROFEN = "CC(C)Cc1ccc(cc1)[C@H](C)C(=O)O"


def embedded(smiles, seed=1, conformers=1):
    """A molecule with hydrogens, in an atom order of its own."""
    molecule = Chem.AddHs(Chem.MolFromSmiles(smiles))
    order = np.random.default_rng(seed).permutation(molecule.GetNumAtoms())
    molecule = Chem.RenumberAtoms(molecule, order.tolist())
    rdDistGeom.EmbedMultipleConfs(molecule, conformers, randomSeed=seed)
    return molecule


def as_atoms(molecule):
    symbols = [atom.GetSymbol() for atom in molecule.GetAtoms()]
    return ase.Atoms(symbols, molecule.GetConformer().GetPositions())


def as_shape(molecule):
    bonds = [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in molecule.GetBonds()]
    atoms = as_atoms(molecule)
    return multigw.Shape(atoms.positions, labels=atoms.symbols, bonds=bonds)


def test_a_molecule_is_read_as_its_file_would_be():
    molecule = embedded(IBUPROFEN)
    whole = as_shape(molecule)
    for source in (molecule, as_atoms(molecule)):
        assert len(multigw.read(source).points) == 15
        shape = multigw.read(source, atoms="all")
        np.testing.assert_allclose(shape.points, whole.points, atol=1e-12)
        assert shape.labels == whole.labels
        assert {*map(frozenset, shape.bonds)} == {*map(frozenset, whole.bonds)}


@pytest.mark.parametrize("dress", [lambda molecule: molecule, as_atoms, as_shape])
def test_rmsd_equals_rdkits(dress):
    x, y = (Chem.RemoveHs(embedded(IBUPROFEN, seed)) for seed in (1, 2))
    found = multigw.rmsd(dress(x), dress(y))
    assert found.status == "optimal"
    assert multigw.rmsd(dress(x), dress(y), no_fit=True).distance == pytest.approx(
        rdMolAlign.CalcRMS(x, y)
    )
    assert multigw.rmsd(dress(x), dress(y), ignore_bonds=True).lower_bound <= found.distance
    assert float(found) == pytest.approx(rdMolAlign.GetBestRMS(x, y), rel=2e-3)


def test_rmsd_equals_the_commands_for_each_conformer(gw, tmp_path):
    x, poses = embedded(IBUPROFEN), embedded(IBUPROFEN, 2, conformers=3)
    files = tmp_path / "x.sdf", tmp_path / "poses.sdf"
    files[0].write_text(Chem.MolToMolBlock(x))
    files[1].write_text("".join(f"{Chem.MolToMolBlock(poses, confId=k)}$$$$\n" for k in range(3)))
    expected = [result["distance"] for result in gw.json("rmsd", *files)["results"]]
    assert [float(found) for found in multigw.rmsd(*files)] == expected
    assert [float(found) for found in multigw.rmsd(x, poses)] == pytest.approx(expected, abs=2e-3)
    with pytest.warns(UserWarning, match="y: took the first of 3 conformers"):
        multigw.distance(x, poses, match_bonds=True)


def test_molecules_that_cannot_be_compared_say_why():
    with pytest.raises(ValueError, match=r"x and y: .*the atoms differ"):
        multigw.rmsd(embedded(IBUPROFEN), embedded(L_ALANINE))
    with pytest.raises(ValueError, match="x: the molecule has no coordinates"):
        multigw.chirality(Chem.MolFromSmiles(L_ALANINE))
    with pytest.raises(ValueError, match="sample does not go with rmsd"):
        multigw.rmsd(embedded(IBUPROFEN), embedded(IBUPROFEN), sample=5)
    with pytest.raises(ValueError, match="needs the atoms of a molecule"):
        multigw.distance(np.eye(3), np.eye(3), features="pharmacophore")


def test_a_backbone_is_drawn_as_a_chain_but_has_no_bonds_to_match(fixtures):
    backbone = multigw.read(fixtures / "formats/peptide.pdb#1", atoms="ca")
    with pytest.warns(UserWarning, match="no bonds between them"):
        assert '"bonds":[[0,1],[1,2]' in multigw.rmsd(backbone, backbone).html()


@pytest.mark.parametrize("dress", [lambda molecule: molecule, as_atoms, multigw.read])
@pytest.mark.parametrize(
    ("smiles", "configuration"),
    [
        ([L_ALANINE], "chiral"),
        (["CC(=O)Oc1ccccc1C(=O)O"], "none"),
        (["C[C@H](O)[C@@H](C)O"], "achiral"),
        ([L_ALANINE, L_ALANINE], "same"),
        ([L_ALANINE, D_ALANINE], "enantiomers"),
        (["C/C=C/C", r"C/C=C\C"], "diastereomers"),
        ([L_ALANINE, "NCCC(=O)O"], "different"),
    ],
)
def test_the_configuration_holds_in_any_conformer(smiles, configuration, dress):
    shapes = [dress(embedded(each, seed)) for seed, each in enumerate(smiles, 1)]
    result = multigw.chirality(*pickle.loads(pickle.dumps(shapes)), cost="procrustes", rtol=0.1)
    assert result.configuration == configuration
    assert str(result).startswith(f"configuration {configuration}")


def test_the_configuration_follows_the_points_when_they_move():
    left = multigw.read(embedded(L_ALANINE))
    right = left.moved(left.points * [-1, 1, 1])
    result = multigw.chirality(left, right)
    assert (result.configuration, result.closer) == ("enantiomers", "mirrored")
    assert multigw.chirality(left.points).configuration is None


def test_the_ccm_equals_the_commands(gw, fixtures):
    path = fixtures / "chiral/left.xyz"
    found, printed = multigw.chirality(path, ccm=True), gw.json("chirality", path, "--ccm")
    for name in ["ccm", "ccm_lower_bound", "ccm_element", "configuration"]:
        assert getattr(found, name) == printed[name]
    assert 0 < found.ccm_lower_bound <= found.ccm < 100
    assert multigw.chirality(path).ccm is None


def test_pharmacophores_are_the_same_whenever_they_are_found(gw, tmp_path):
    molecules = [embedded("CC(=O)[O-]"), embedded("CCC[NH3+]")]
    files = tmp_path / "acid.mol", tmp_path / "base.mol"
    for molecule, file in zip(molecules, files, strict=True):
        file.write_text(Chem.MolToMolBlock(molecule))
    printed = gw.json("distance", *files, "--cost", "procrustes", "--features", "pharmacophore")
    for shapes, features in [
        (molecules, "pharmacophore"),
        (map(multigw.read, files), "pharmacophore"),
        ([multigw.read(file, features="pharmacophore") for file in files], None),
    ]:
        found = multigw.distance(*shapes, cost="procrustes", features=features)
        assert found.feature_weight == printed["feature_weight"]
        assert found.distance == pytest.approx(printed["distance"], rel=2e-3)
