"""The cost `gw2` against POT, which shares no code with this package."""

import numpy as np
import ot
import pytest
from ot.gromov import gwloss, init_matrix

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
