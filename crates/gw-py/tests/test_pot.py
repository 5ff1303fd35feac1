"""The cost `gw2` against POT, which shares no code with this package."""

import numpy as np
import ot
import pytest
from ot.gromov import fused_gromov_wasserstein2, gwloss, init_matrix

import multigw


@pytest.mark.parametrize("seed", range(24))
def test_pot_gives_our_plan_our_cost_and_never_beats_our_bound(seed):
    random = np.random.default_rng(seed)
    dimensions = [(2, 2), (3, 3), (2, 3), (1, 2)][seed % 4]
    sizes = random.integers(4, 9 if 3 in dimensions else 30, size=2)
    x, y = (random.normal(size=shape) for shape in zip(sizes, dimensions, strict=True))
    a, b = (random.dirichlet(np.ones(n)) if seed % 3 else ot.unif(n) for n in sizes)
    ours = multigw.distance(x, y, a, b, cost="gw2", rtol=0.01)

    within = ot.dist(x), ot.dist(y)
    terms = init_matrix(*within, a, b, "square_loss")
    assert gwloss(*terms, ours.plan.toarray()) == pytest.approx(ours.squared_distance, rel=1e-9)

    corners = [ot.emd(a, b, random.random(sizes)) for _ in range(10)]
    for start in [None, ours.plan.toarray(), *corners]:
        theirs = ot.gromov.gromov_wasserstein2(*within, a, b, "square_loss", G0=start)
        assert theirs >= ours.lower_bound**2 * (1 - 1e-12)


@pytest.mark.parametrize("seed", range(8))
def test_pots_fused_value_is_ours_times_alpha_and_never_lower(seed):
    random = np.random.default_rng(seed)
    n, m = random.integers(5, 25, size=2)
    x, y, f, g = (random.normal(size=size) for size in [(n, 2), (m, 2), (n, 3), (m, 3)])
    alpha, a, b = random.uniform(0.05, 0.9), ot.unif(n), ot.unif(m)
    shapes = multigw.Shape(x, features=f), multigw.Shape(y, features=g)
    ours = multigw.distance(*shapes, cost="gw2", feature_weight=(1 - alpha) / alpha, rtol=1e-6)

    plan, within, across = ours.plan.toarray(), (ot.dist(x), ot.dist(y)), ot.dist(f, g)
    structure = gwloss(*init_matrix(*within, a, b, "square_loss"), plan)
    value = alpha * structure + (1 - alpha) * (across * plan).sum()
    assert value == pytest.approx(alpha * ours.squared_distance, rel=1e-9)
    assert fused_gromov_wasserstein2(across, *within, a, b, alpha=alpha) >= value * (1 - 3e-6)
