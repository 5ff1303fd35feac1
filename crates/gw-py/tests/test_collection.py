"""`pairwise` and `nearest` in one process."""

from itertools import combinations

import numpy as np
import pytest

import multigw


def test_pairwise_holds_each_distance_at_one_length(clouds):
    shapes = clouds(4)
    result = multigw.pairwise(iter(shapes))
    radii = [np.linalg.norm(x - x.mean(axis=0), axis=1).max() for x in shapes]
    assert result.length == pytest.approx(max(radii))
    for i, j in combinations(range(4), 2):
        alone = multigw.distance(shapes[i], shapes[j], length=result.length)
        assert result.distances[i, j] == result.distances[j, i] == alone.distance
        assert result.lower_bounds[j, i] == alone.lower_bound
    assert result.optimal.all()
    assert not np.diag(result).any()


def test_shapes_are_named_by_file_key_or_place(clouds, outlines):
    x, y = clouds(2)
    assert multigw.pairwise({"wild": x, "mutant": y}).names == ["wild", "mutant"]
    assert multigw.pairwise([x, outlines]).names[:2] == ["shapes[0]", f"{outlines}#1"]
    with pytest.raises(ValueError, match=r"shapes\[0\] and shapes\[2\]: "):
        multigw.pairwise([x, y, np.eye(3)])


@pytest.mark.parametrize("count", [0, 1])
def test_a_collection_may_have_no_pairs(clouds, count):
    np.testing.assert_array_equal(multigw.pairwise(clouds(count)), np.zeros((count, count)))
    assert len(multigw.nearest(np.eye(2), clouds(count)).neighbours) == count


def test_open_gaps_give_one_warning(clouds):
    with pytest.warns(multigw.NotOptimalWarning, match="local: 3 of 3 pairs") as caught:
        result = multigw.pairwise(clouds(3), method="local")
    assert len(caught) == 1
    np.testing.assert_array_equal(result.optimal, np.eye(3, dtype=bool))


def test_python_and_the_command_share_a_journal(gw, outlines, tmp_path):
    journal = tmp_path / "pairs.csv"
    gw.run("matrix", outlines, "--shard", "2/3", "--pairs", journal)
    begun = journal.read_text()
    assert begun.count("optimal") == 5

    result = multigw.pairwise(outlines, journal=journal)
    assert journal.read_text().startswith(begun)
    assert journal.read_text().count("optimal") == 15
    np.testing.assert_array_equal(result, gw.json("matrix", outlines)["distances"])
    np.testing.assert_array_equal(result, gw.json("merge", journal)["distances"])
    with pytest.raises(ValueError, match="belongs to another run"):
        multigw.pairwise(outlines, "igw", journal=journal)


def test_progress_is_shown_only_if_wanted(clouds, capsys):
    multigw.pairwise(clouds(3))
    assert capsys.readouterr().err == ""
    multigw.pairwise(clouds(3), progress=True)
    assert "3/3" in capsys.readouterr().err


def test_nearest_agrees_with_pairwise(clouds):
    query, *shapes = clouds(12)
    row = multigw.pairwise([query, *shapes]).distances[0, 1:]
    result = multigw.nearest(query, shapes, top=3)
    assert [n.index for n in result.neighbours] == list(np.argsort(row)[:3])
    assert result.neighbours[0].name == f"shapes[{row.argmin()}]"
    assert result.neighbours[-1].solution.distance <= result.rest_lower_bound <= np.sort(row)[3]


def test_a_tie_is_a_contender(clouds):
    query, shape = clouds(2)
    result = multigw.nearest(query, [shape, shape], top=1)
    assert (result.neighbours[0].index, result.contenders) == (0, [1])
