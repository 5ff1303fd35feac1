"""The names, arguments and result fields of release 0.1.0, which are kept for good."""

import dataclasses
import inspect

import numpy as np
import pytest

import multigw

# Positional arguments in their order, and then those that are keywords only.
ARGUMENTS = {
    "distance": ("x, y, a=None, b=None, cost='cgw'", ""),
    "chirality": ("x, y=None, a=None, b=None, cost='cgw'", "tolerance=0.01"),
    "pairwise": ("shapes, cost='cgw'", "client=None, journal=None, progress=None, skip_bad=False"),
    "nearest": ("query, shapes, top=5, cost='cgw'", "progress=None, skip_bad=False"),
    "read": ("path", ""),
    "read_all": ("path", "skip_bad=False"),
    "Shape": ("points, weights=None, labels=None", "name=None, title=None"),
}
FIELDS = {
    "Alignment": "matrix translation reflected rmsd",
    "Chirality": "verdict index index_lower_bound mirrored",
    "Handedness": "verdict reason direct mirrored",
    "Nearest": "neighbours rest_lower_bound contenders status ot_calls",
    "Neighbour": "index name solution",
    "Pairwise": "distances lower_bounds optimal statuses names length",
    "Shape": "points weights labels name title",
    "Solution": "distance lower_bound squared_distance status alignment cost t length method "
    "points ot_calls seconds _rows",
}
SOLVING = [
    *({"cost": cost} for cost in ["cgw", "igw", "dgw", "gw2", "procrustes"]),
    *({"method": method} for method in ["auto", "branch", "sandwich", "local"]),
    *({"method": "sandwich", "direction": way} for way in ["facet", "hausdorff", "gradient"]),
    *({"method": "sandwich", "start": start} for start in ["simplex", "box"]),
    *({"transport": transport} for transport in ["exact", "sinkhorn", "lp"]),
    {"form": {"dimension": 2, "forms": [{"terms": [{"index": [0, 0], "value": 1}]}]}},
    {"t": 0.9, "length": 5, "normalize": True, "match_labels": True},
    {"length": "auto", "rtol": 0.1, "atol": 1e-6, "time_limit": 30, "threads": 1},
    {"cost": "procrustes", "allow_reflection": True, "max_iterations": 5, "max_points": 3},
]
READING = [
    *(("peptide.pdb#1", {"atoms": atoms}) for atoms in ["auto", "all", "heavy", "ca"]),
    *(("peptide.pdb#1", {"weights": weights}) for weights in ["auto", "uniform", "mass"]),
    ("peptide.pdb#1", {"chain": "A:1-3"}),
    ("skew.mrc", {"threshold": 0.1}),
]


def test_the_names_are_exported():
    assert {*ARGUMENTS, *FIELDS, "NotOptimalWarning"} <= {*multigw.__all__} <= {*dir(multigw)}
    assert issubclass(multigw.NotOptimalWarning, UserWarning)
    assert multigw.__version__[0].isdigit()


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_places_and_defaults(name):
    positional, keywords = (text.split(", ") if text else [] for text in ARGUMENTS[name])
    parameters = inspect.signature(getattr(multigw, name)).parameters.values()
    now = [str(parameter.replace(annotation=parameter.empty)) for parameter in parameters]
    assert now[: len(positional)] == positional
    assert {parameter.kind for parameter in [*parameters][: len(positional)]} == {
        inspect.Parameter.POSITIONAL_OR_KEYWORD
    }
    assert set(keywords) <= set(now)
    assert all("=" in new or new.startswith("*") for new in now[len(positional) :])


@pytest.mark.parametrize("name", FIELDS)
def test_results_keep_their_fields_and_need_no_others(name):
    kind, released = getattr(multigw, name), FIELDS[name].split()
    assert set(released) <= {field.name for field in dataclasses.fields(kind)}
    inspect.signature(kind).bind(**dict.fromkeys(released))


def test_results_keep_their_methods(clouds):
    x, y = clouds(2)
    solution = multigw.distance(x, y)
    assert float(solution) == solution.distance
    assert solution.plan.shape == solution.points == (len(x), len(y))
    assert solution.alignment.apply(y).shape == y.shape
    assert np.asarray(multigw.pairwise([x, y]))[0, 1] == solution.distance


@pytest.mark.filterwarnings("ignore::multigw.NotOptimalWarning")
@pytest.mark.parametrize("keywords", SOLVING)
def test_the_solvers_keywords_are_accepted(clouds, keywords):
    x, y = (multigw.Shape(cloud[:4], labels="CCNO") for cloud in clouds(2))
    assert multigw.distance(x, y, **keywords).distance > 0
    assert multigw.pairwise([x, y], **keywords).distances[0, 1] > 0
    assert multigw.nearest(x, [y], **keywords).neighbours[0].solution.distance > 0


@pytest.mark.parametrize(("file", "keywords"), READING)
def test_the_readers_keywords_are_accepted(fixtures, file, keywords):
    path = fixtures / "formats" / file
    assert len(multigw.read(path, **keywords).points) > 0
    assert len(multigw.read_all(path, **keywords)) == 1
