"""`gradient`, `loss`, `average` and `morph`, and starts from earlier results."""

import pickle
import subprocess
import sys

import jax
import numpy as np
import pytest

import multigw

jax.config.update("jax_enable_x64", True)

COSTS = ["cgw", "igw", "dgw", "gw2", "procrustes"]


def numbers(seed=0):
    """Two shapes and their weights, with no ties."""
    random = np.random.default_rng(seed)
    x, y = random.normal(size=(7, 2)) * [2, 1], random.normal(size=(6, 2)) * [2, 1]
    return [x, y, random.uniform(1, 3, 7), random.uniform(1, 3, 6)]


def tight(cost):
    return {"cost": cost, "rtol": 1e-7, "length": 4.0 if cost == "cgw" else None}


def central_differences(function, values, place):
    slopes = np.zeros_like(values[place])
    for entry in np.ndindex(slopes.shape):
        for step in (1e-5, -1e-5):
            moved = [value.copy() for value in values]
            moved[place][entry] += step
            slopes[entry] += function(*moved) / (2 * step)
    return slopes


@pytest.mark.parametrize("cost", COSTS)
def test_every_derivative_agrees_with_central_differences(cost):
    def squared(*values):
        return multigw.distance(*values, **tight(cost)).squared_distance

    found = multigw.gradient(*numbers(), **tight(cost))
    for place, slopes in enumerate([found.x, found.y, found.a, found.b]):
        expected = central_differences(squared, numbers(), place)
        np.testing.assert_allclose(slopes, expected, atol=1e-5 * abs(expected).max())


@pytest.mark.parametrize("cost", COSTS)
def test_jax_differentiates_the_loss(cost):
    def loss(*values):
        return 3 * multigw.loss(*values, **tight(cost))

    found = multigw.gradient(*numbers(), **tight(cost))
    value, slopes = jax.value_and_grad(loss, (0, 1, 2, 3))(*numbers())
    assert isinstance(value, jax.Array)
    assert value == pytest.approx(3 * found.solution.squared_distance)
    for slope, expected in zip(slopes, [found.x, found.y, found.a, found.b], strict=True):
        np.testing.assert_allclose(slope, 3 * expected)


def test_the_loss_works_under_jit_and_vmap_in_single_precision():
    x, y, *_ = numbers()
    batch = jax.numpy.array([x, 2 * x], dtype="float32")
    slopes = jax.jit(jax.vmap(jax.grad(lambda x: multigw.loss(x, y, cost="gw2"))))(batch)
    assert slopes.dtype == np.float32
    np.testing.assert_allclose(slopes[1], multigw.gradient(2 * x, y, cost="gw2").x, rtol=1e-4)


def test_the_loss_takes_labels_from_a_shape():
    x, y, *_ = numbers()
    first, second = multigw.Shape(x[:6], labels="CCCNNO"), multigw.Shape(y, labels="ONNCCC")
    loss = jax.grad(lambda x: multigw.loss(x, second, like=(first, None), match_labels=True))
    expected = multigw.gradient(first, second, match_labels=True).x
    np.testing.assert_allclose(loss(first.points), expected)
    assert not np.allclose(expected, multigw.gradient(first, second).x)


def test_no_optional_library_is_imported():
    program = """
import sys, multigw
assert isinstance(multigw.loss([[0], [1]], [[0], [2]], cost="gw2"), float)
assert not {"ase", "distributed", "jax", "rdkit", "torch"} & {*sys.modules}
"""
    subprocess.run([sys.executable, "-c", program], check=True)


def test_a_sample_has_no_gradient():
    with pytest.raises(ValueError, match="give them to read"):
        multigw.gradient(*numbers(), sample=5)


def test_a_search_starts_from_an_earlier_solution_plan_or_alignment(clouds):
    x, y = clouds(2, points=40)
    cold = multigw.distance(x, y, method="branch")
    with pytest.warns(multigw.NotOptimalWarning):
        afresh = multigw.distance(x, y, method="local")
        for initial in [cold, cold.plan, cold.plan.toarray(), cold.alignment]:
            warm = multigw.distance(x, y, method="local", initial=initial)
            assert warm.distance <= 1.001 * cold.distance
            assert warm.ot_calls < afresh.ot_calls / 2
    assert multigw.distance(x[1:], y, initial=cold).status == "optimal"


@pytest.mark.parametrize(
    ("initial", "message"),
    [(np.eye(2), r"a plan of the shape \(7, 6\)"), (-np.ones((7, 6)), "initial"), ("x", "initial")],
)
def test_a_start_that_cannot_be_one_is_refused(initial, message):
    with pytest.raises(ValueError, match=message):
        multigw.distance(*numbers(), initial=initial)


def test_an_average_equals_the_commands(gw, outlines, tmp_path):
    found = multigw.average(outlines, 12, "procrustes")
    out = tmp_path / "mean.csv"
    printed = gw.json("average", outlines, "--points", "12", "--cost", "procrustes", "--out", out)
    for name in ["points", "mean_squared_distance", "distances", "history"]:
        np.testing.assert_allclose(getattr(found, name), printed[name])
    np.testing.assert_allclose(found.shape.points, multigw.read(out).points, atol=1e-5)
    assert "a local optimum" in str(pickle.loads(pickle.dumps(found)))


def test_an_average_of_features_is_their_mean():
    rods = [multigw.Shape([[0], [2]], features=[1, 5]), multigw.Shape([[9], [5]], features=[3, 7])]
    mean = multigw.average(rods, cost="gw2").shape
    assert sorted(mean.features[:, 0]) == pytest.approx([2, 6])


def test_a_morph_is_a_sequence_of_frames_at_equal_steps(clouds):
    x, y = clouds(2)
    way = multigw.morph(x, y, cost="procrustes", frames=5, rtol=1e-6)
    assert np.asarray(way).shape == (len(way), len(way.sources), 2) and len(way) == 5
    np.testing.assert_array_equal(way[0].points, x[way.sources])
    steps = [multigw.distance(x, frame, cost="procrustes", rtol=1e-6).distance for frame in way]
    np.testing.assert_allclose(steps, np.linspace(0, way.solution.distance, 5), atol=1e-5)
    assert len(multigw.morph(x, y)) == 11


def test_a_morph_keeps_bonds_and_faces_while_points_stay_whole(fixtures):
    left, right = (multigw.read(fixtures / f"chiral/{hand}.xyz") for hand in ("left", "right"))
    middle = multigw.morph(left, right, match_bonds=True)[5]
    assert middle.labels == left.labels
    assert {*map(frozenset, middle.bonds)} == {*map(frozenset, left.bonds)}

    mesh = multigw.read(fixtures / "formats/pyramid.off", weights="uniform")
    np.testing.assert_array_equal(multigw.morph(mesh, 2 * mesh.points)[5].faces, mesh.faces)
    assert multigw.morph(mesh, mesh.points[1:])[5].faces is None


def test_results_show_their_shapes_in_a_notebook(clouds):
    x, y = clouds(2)
    named = multigw.Shape(x, name="</script><b>x")
    results = [multigw.distance(named, y), multigw.chirality(named), multigw.chirality(named, y)]
    for result in [*results, multigw.morph(named, y)]:
        assert result._repr_html_().startswith("<iframe sandbox")
        assert r"\u003c/script>\u003cb>x" in result.html()
        assert "</script><b>" not in result.html()
    assert "the average" in multigw.average([x, y])._repr_html_()
