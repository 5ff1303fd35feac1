"""`distance` and `chirality`: what they take and what they give."""

import json
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse

import multigw

TRIANGLE = [[0, 0], [3, 0], [0, 1]]
KITE = [[0, 0], [4, 1], [1, 2], [7, 3]]
AREA = {
    "dimension": 2,
    "forms": [{"terms": [{"index": [0, 1], "value": 1}, {"index": [1, 0], "value": -1}]}],
}


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, []),
        ({"cost": "gw2", "normalize": True}, ["--cost", "gw2", "--normalize"]),
        ({"t": 0.9, "length": 4, "rtol": 0.1}, ["--t", "0.9", "--length", "4", "--rtol", "0.1"]),
        ({"atoms": "all", "match_labels": True}, ["--atoms", "all", "--match-labels"]),
        ({"cost": "procrustes", "weights": "mass"}, ["--cost", "procrustes", "--weights", "mass"]),
    ],
)
def test_results_equal_the_commands(gw, fixtures, keywords, flags):
    files = fixtures / "chiral/left.xyz", fixtures / "chiral/right.xyz"
    result = multigw.distance(*files, **keywords)
    printed = gw.json("distance", *files, *flags)
    for name, value in printed.pop("alignment").items():
        np.testing.assert_array_equal(getattr(result.alignment, name), value)
    for name in printed.keys() - {"schema", "seconds"}:
        np.testing.assert_array_equal(getattr(result, name), printed[name])


def unaligned(points):
    packed = np.zeros(len(points), dtype=[("flag", "u1"), ("point", "f8", 2)])
    packed["point"] = points
    return packed["point"]


def unpickled_unaligned(points):
    buffers = []
    data = pickle.dumps(multigw.Shape(points), 5, buffer_callback=buffers.append)
    return pickle.loads(data, buffers=[memoryview(b"." + bytes(each))[1:] for each in buffers])


@pytest.mark.parametrize(
    "dress",
    [
        *(lambda p, t=t: np.array(p, t) for t in ["f2", "f4", ">f8", "g", "i1", "u8", "O"]),
        lambda p: np.asfortranarray(p, "f8"),
        lambda p: np.array(p[::-1], "f8")[::-1],
        lambda p: np.repeat(np.array(p, "f8"), 3, axis=1)[:, ::3],
        lambda p: tuple(tuple(map(Fraction, row)) for row in p),
        lambda p: memoryview(np.array(p, "f8")),
        np.ma.array,
        unaligned,
        multigw.Shape,
        unpickled_unaligned,
    ],
)
def test_any_type_and_layout_gives_the_same_distance(dress):
    expected = multigw.distance(np.array(KITE, float), TRIANGLE).distance
    assert multigw.distance(dress(KITE), TRIANGLE).distance == expected


def test_the_plan_is_a_sparse_coupling_of_the_weights():
    a, b = np.array([2, 0, 1, 5]), np.array([0.1, 0.1, 0.2])
    plan = multigw.distance(KITE, TRIANGLE, a, b).plan
    assert isinstance(plan, scipy.sparse.sparray)
    plan.check_format()
    np.testing.assert_allclose(plan.sum(axis=1), a / a.sum())
    np.testing.assert_allclose(plan.sum(axis=0), b / b.sum())


def test_the_alignment_moves_y_onto_x(clouds):
    (x,) = clouds(1)
    y = x[::-1] @ [[0.6, 0.8], [-0.8, 0.6]] + [5, -2]
    np.testing.assert_allclose(multigw.distance(x, y).alignment.apply(y), x[::-1], atol=1e-9)


def test_a_form_comes_from_a_dict_or_a_file(tmp_path):
    path = tmp_path / "area.json"
    path.write_text(json.dumps(AREA))
    expected = multigw.distance(KITE, TRIANGLE, cost="dgw").distance
    for form in (AREA, path):
        assert multigw.distance(KITE, TRIANGLE, form=form).distance == pytest.approx(expected, 1e-3)


def test_labels_keep_mass_apart():
    x, y = (multigw.Shape(TRIANGLE, labels=labels) for labels in ("CNO", "NCO"))
    plan = multigw.distance(x, y, match_labels=True).plan
    np.testing.assert_allclose(3 * plan.toarray(), [[0, 1, 0], [1, 0, 0], [0, 0, 1]])


@pytest.mark.parametrize(
    ("x", "keywords", "message"),
    [
        ([[0, 1], [math.nan, 2]], {}, "x: point 1 has the coordinate NaN"),
        ([1, 2, 3], {}, r"x: the points have the shape \(3,\); give one row for each point"),
        ([[1, 2], [3]], {}, "x: the points must be an array of real numbers"),
        ([[1j, 2]], {}, "found complex128"),
        ([["1", "2"]], {}, "found str"),
        (np.ma.masked_equal(KITE, 4), {}, "some are masked"),
        (np.empty((0, 2)), {}, "x: the shape has no points"),
        (np.broadcast_to(1, (10**12, 2)), {}, "x: .* points, above the limit of 5000000"),
        (np.broadcast_to(1.0, (2, 10**12)), {}, "x: .* dimensions, above the limit of 64"),
        (KITE, {"a": np.broadcast_to(1.0, 10**12)}, "above the limit"),
        (np.eye(3), {}, "x and y: "),
        ("absent.xyz", {}, "absent.xyz"),
        (KITE, {"a": [1, 2]}, "x: there are 2 weights for 4 points"),
        (KITE, {"b": [1, -1, 1]}, "y: point 1 has the weight -1"),
        (KITE, {"weights": np.ones(4)}, "give numbers as a and b"),
        (KITE, {"weights": "mass"}, "the points of a file"),
        (KITE, {"atoms": "heavy"}, "applies only to molecules"),
        (KITE, {"atoms": "light"}, "atoms: expected one of auto"),
        (KITE, {"cost": "euclid"}, "cost is 'euclid', but must be one of cgw"),
        (KITE, {"cost": "igw", "t": 0.5}, "t applies only to the cost cgw"),
        (KITE, {"cost": "igw", "form": AREA}, "form is a cost of its own"),
        (KITE, {"form": "absent.json"}, "cannot read the form"),
        (KITE, {"time_limit": -1}, "time_limit is -1"),
        (KITE, {"threads": 1.5}, "threads is 1.5"),
        (KITE, {"normalize": "no"}, "must be True or False"),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(x, keywords, message):
    with pytest.raises(ValueError, match=message):
        multigw.distance(x, TRIANGLE, **keywords)


@pytest.mark.parametrize("value", [3, None])
def test_a_misspelt_keyword_is_a_type_error(value):
    with pytest.raises(TypeError, match="timelimit"):
        multigw.distance(KITE, TRIANGLE, timelimit=value)


def test_an_open_gap_warns_at_the_callers_line(clouds):
    with pytest.warns(multigw.NotOptimalWarning, match="iteration_limit") as caught:
        result = multigw.distance(*clouds(2, dimension=3), max_iterations=0)
    assert result.lower_bound < result.distance
    assert [warning.filename for warning in caught] == [__file__]


def test_chirality_agrees_with_the_command(gw, fixtures):
    left, right = fixtures / "chiral/left.xyz", fixtures / "chiral/right.xyz"
    alone = multigw.chirality(left)
    assert (alone.verdict, alone.index) == ("chiral", gw.json("chirality", left)["index"])
    assert multigw.chirality(left, tolerance=0.9).verdict == "achiral"
    assert multigw.chirality(left, right).verdict == "opposite"
    assert multigw.chirality(left, left).verdict == "same"


def test_two_achiral_shapes_are_undecided_with_a_reason():
    wedge = [[0, 0], [3, 1], [3, -1]]
    result = multigw.chirality(wedge, wedge)
    assert result.verdict == "undecided"
    assert "achiral" in result.reason


def test_results_pickle_and_print(clouds):
    for result, words in [
        (multigw.distance(KITE, TRIANGLE), "cgw distance"),
        (multigw.chirality(KITE), "chiral: index"),
        (multigw.chirality(KITE, KITE), "same"),
        (multigw.pairwise(clouds(3)), "3 shapes, 3 optimal"),
        (multigw.nearest(KITE, clouds(3), 1), "no other is closer"),
        (multigw.Shape(KITE, name="kite"), "'kite': 4 points in 2D"),
    ]:
        assert words in str(result)
        assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
