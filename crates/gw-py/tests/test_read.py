"""Files as shapes."""

import numpy as np
import pytest

import multigw


def test_a_molecule_has_points_labels_and_weights(fixtures):
    shape = multigw.read(fixtures / "chiral/left.xyz", atoms="all", weights="mass")
    assert shape.points.shape == (13, 3)
    assert sorted(shape.labels) == sorted("CCCHHHHHHHNOO")
    assert shape.weights.sum() == pytest.approx(89.09, abs=0.01)


def test_records_are_picked_as_on_the_command_line(outlines, clouds):
    for shape, cloud in zip(multigw.read_all(outlines), clouds(6), strict=True):
        np.testing.assert_array_equal(shape.points, cloud)
        np.testing.assert_array_equal(multigw.read(shape.name).points, cloud)
    with pytest.warns(UserWarning, match="took the first of 6 records"):
        assert multigw.read(outlines).name == f"{outlines}#1"


def test_a_bad_record_raises_the_commands_message_unless_skipped(gw, tmp_path):
    path = tmp_path / "frames.xyz"
    path.write_text("".join(f"2\n\nC 0 0 0\nO {x} 0 0\n" for x in ("1", "nan", "2")))
    with pytest.raises(ValueError, match="line 8") as raised:
        multigw.read_all(path)
    assert str(raised.value) in gw.run("info", f"{path}#2").stderr
    with pytest.warns(UserWarning, match="skipped .*line 8"):
        assert len(multigw.read_all(path, skip_bad=True)) == 2


def test_a_bad_file_of_a_collection_can_be_skipped(outlines, tmp_path):
    broken = tmp_path / "broken.xyz"
    broken.write_text("1\n\nC 0 nan 0\n")
    files = [f"{outlines}#1", "absent.xyz", broken, f"{outlines}#2"]
    for shapes, names in [(files, files[::3]), (dict(zip("abcd", files, strict=True)), ["a", "d"])]:
        with pytest.raises(ValueError, match=r"absent\.xyz"):
            multigw.pairwise(shapes)
        with pytest.warns(UserWarning, match="skipped") as caught:
            assert multigw.pairwise(shapes, skip_bad=True).names == names
        assert [warning.filename for warning in caught] == [__file__] * 2


def test_each_shape_of_a_pair_can_have_its_chain(fixtures):
    path = fixtures / "formats/peptide.pdb#1"
    chains = "A:1-2", "A:1-3"
    counts = tuple(len(multigw.read(path, chain=chain, atoms="heavy").points) for chain in chains)
    assert counts[0] < counts[1]
    assert multigw.distance(path, path, chain=chains, atoms="heavy", rtol=0.9).points == counts


def test_a_solver_keyword_is_refused(outlines):
    with pytest.raises(TypeError, match="rtol"):
        multigw.read(outlines, rtol=0.1)
