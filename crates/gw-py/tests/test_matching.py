"""Features, bonds, partial matching and samples, on arrays as on files."""

from itertools import permutations

import numpy as np
import pytest

import multigw

SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)


def least_squares(x, y):
    """Kabsch's mean squared distance for points in a given order, in the plane."""
    x, y = ((points - points.mean(axis=0)) @ [1, 1j] for points in (x, y))
    return np.mean(abs(x) ** 2 + abs(y) ** 2) - 2 * abs(np.mean(x * y.conj()))


def test_features_equal_a_search_of_all_matchings():
    x, y, f, g = np.random.default_rng(0).normal(size=(4, 5, 2))
    orders = map(list, permutations(range(5)))
    best = min(least_squares(x, y[k]) + 0.7 * ((f - g[k]) ** 2).sum(axis=1).mean() for k in orders)
    shapes = multigw.Shape(x, features=f), multigw.Shape(y, features=g)
    keywords = {"cost": "procrustes", "feature_weight": 0.7, "rtol": 1e-7}
    assert multigw.distance(*shapes, **keywords).squared_distance == pytest.approx(best)
    assert multigw.pairwise(shapes, **keywords).distances[0, 1] ** 2 == pytest.approx(best)
    (hit,) = multigw.nearest(shapes[0], shapes[1:], **keywords).neighbours
    assert hit.solution.squared_distance == pytest.approx(best)


def test_columns_and_groups_of_a_table(tmp_path):
    path = tmp_path / "cells.csv"
    rows = [f"{who},{u},{v},{u + k}" for k, who in enumerate("pq") for u, v in SQUARE]
    path.write_text("\n".join(["who,u,v,charge", *rows]) + "\n")
    keywords = {"columns": ["u", "v"], "group": "who", "features": "charge"}
    first, second = multigw.read_all(path, **keywords)
    np.testing.assert_array_equal(first.points, SQUARE)
    np.testing.assert_array_equal(second.features, SQUARE[:, :1] + 1)
    result = multigw.pairwise(path, feature_weight=4, **keywords)
    assert (result.distances[0, 1], result.feature_weight) == (pytest.approx(2), 4)


def test_bonds_rule_out_maps():
    x = multigw.Shape(SQUARE, bonds=[(0, 1), (1, 2), (2, 3)])
    y = multigw.Shape(SQUARE, bonds=[(0, 2), (2, 1), (1, 3)])
    best = min(least_squares(SQUARE, SQUARE[k]) for k in ([0, 2, 1, 3], [3, 1, 2, 0]))
    found = multigw.distance(x, y, cost="procrustes", match_bonds=True)
    assert found.squared_distance == pytest.approx(best, rel=2e-3)
    assert multigw.distance(x, y, cost="procrustes").distance < 1e-6


def test_a_piece_is_found_in_the_whole(clouds):
    (whole,) = clouds(1, points=10)
    piece = whole[3:][::-1] @ [[0.6, 0.8], [-0.8, 0.6]] + 5
    found = multigw.distance(whole, piece, cost="procrustes", partial=1)
    assert found.distance < 1e-6
    assert (found.partial, found.left_out) == (1, ([0, 1, 2], []))


def test_an_array_is_sampled_and_weighted_as_its_file_is(tmp_path):
    outline, path = np.array([[0, 0], [3, 0], [3, 1], [1.5, 1], [1, 2], [0, 1]]), tmp_path / "a.txt"
    np.savetxt(path, outline)
    for keywords in [{"sample": 20}, {"weights": "length"}]:
        here, there = (multigw.read(each, **keywords) for each in (multigw.Shape(outline), path))
        np.testing.assert_array_equal(here.points, there.points)
        np.testing.assert_array_equal(here.weights, there.weights)


def test_a_mesh_is_sampled_as_its_file_is(fixtures):
    path = fixtures / "formats/pyramid.off"
    here, there = (multigw.read(source, sample=30) for source in (multigw.read(path), path))
    np.testing.assert_array_equal(here.points, there.points)


def test_samples_compare_outlines_and_say_that_they_are_samples():
    finer = np.insert(SQUARE, 1, [[0.1, 0], [0.2, 0], [0.3, 0]], axis=0)
    found = multigw.distance(SQUARE, finer, cost="procrustes", sample=40)
    assert found.points == (40, 40) and found.distance < 0.01
    assert "samples" in str(found)


@pytest.mark.parametrize(
    ("shape", "keywords", "message"),
    [
        ({"features": [1, 2, 3]}, {}, "3 rows of features for 4 points"),
        ({"features": [1, 2, 3, np.nan]}, {}, "point 3 has the feature NaN"),
        ({"features": [1, 2, 3, 4]}, {}, "the second shape has no features"),
        ({"bonds": [(0, 4)]}, {}, "the bonds name point 4"),
        ({"bonds": [(0.5, 1)]}, {}, "rows of 2 whole numbers"),
        ({}, {"features": np.ones(4)}, r"give numbers as Shape\(points, features"),
        ({}, {"features": "charge"}, "`charge` is not one of those, and no table was given"),
        ({}, {"feature_weight": 2}, "applies only where there are features"),
        ({}, {"partial": 0.5}, "applies only to the cost procrustes"),
        ({}, {"sample": 0}, "sample"),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(shape, keywords, message):
    with pytest.raises(ValueError, match=message):
        multigw.distance(multigw.Shape(SQUARE, **shape), SQUARE, **keywords)
