//! The oracle of very large shapes: spread copies answer first, where a looser bound will do.

use gw_forms::interval::ROUNDOFF;

use crate::model::limits::Limits;
use crate::model::settings::{Backend, Method, Settings};
use crate::oracle::support::{Oracle, Query, Support, Vertex, Warm};
use crate::oracle::transport::Transports;
use crate::problem::Problem;
use crate::problem::groups::Group;
use crate::problem::spread::{COLUMNS, spread};

/// Below this many points, a copy that is much smaller is too loose to answer.
const FEWEST: usize = 10_000;
/// A copy has about this many points, times the root of the number that the larger shape has.
const POINTS: f64 = 25.0;
/// Its bound stands if it lies this share of its loss below the level, so that it closes some region.
const CLEAR: f64 = 0.5;

pub(crate) struct Screened<'a> {
    problem: &'a Problem,
    limits: &'a Limits,
    whole: Transports<'a>,
    copies: Option<Copies<'a>>,
}

struct Copies<'a> {
    transports: Transports<'a>,
    /// For each coordinate, about how much farther the copies' plans reach along it.
    losses: Vec<f64>,
    /// The most by which rounding can leave a coordinate short of the whole shapes'.
    rounding: f64,
}

impl<'a> Screened<'a> {
    pub(crate) fn suits(problem: &Problem, settings: &Settings) -> bool {
        settings.transport == Backend::Exact
            && settings.method != Method::Local
            && problem.groups.len() == 1
            && problem.points() >= FEWEST
            && problem.clouds.iter().all(|cloud| cloud.features.ncols() <= COLUMNS)
    }

    pub(crate) fn new(problem: &'a Problem, whole: Transports<'a>, limits: &'a Limits) -> Self {
        Self { problem, limits, whole, copies: None }
    }

    /// Copies on grids that are finest along the columns that a direction weighs most.
    fn copies(&self, direction: &[f64]) -> Option<Copies<'a>> {
        let Problem { clouds, .. } = self.problem;
        let layout = self.problem.layout();
        let mut weights = clouds.each_ref().map(|cloud| vec![0.0; cloud.features.ncols()]);
        let total: f64 = direction.iter().map(|entry| entry.abs()).sum();
        layout.for_each(|coordinate, i, j| {
            weights[0][i] += direction[coordinate].abs() / total;
            weights[1][j] += direction[coordinate].abs() / total;
        });
        let widths = |width: f64| {
            weights
                .each_ref()
                .map(|all| Vec::from_iter(all.iter().map(|w| (width / w.sqrt()).min(1.0))))
        };
        let on = |width: f64| [0, 1].map(|side| spread(&clouds[side], &widths(width)[side]));
        // A surface of radius 1 touches about this many corners. One trial corrects for the rest.
        let wanted = POINTS * (self.problem.points() as f64).sqrt();
        let trial = (30.0 / wanted).sqrt();
        let count = on(trial).map(|copy| copy.len()).into_iter().max()? as f64;
        let width = trial * (count / wanted).powf(0.45);
        let (copies, widths) = (on(width), widths(width));

        let mut losses = vec![0.0; direction.len()];
        layout.for_each(|coordinate, i, j| losses[coordinate] += widths[0][i] * widths[1][j] / 6.0);
        let all = Group { rows: copies.each_ref().map(|copy| copy.indices.clone()) };
        let mut transports = Transports::new(&copies, &[all], Backend::Exact, self.limits).ok()?;
        transports.prepare(direction);
        // A corner's mass is a plain sum. A relative error in the masses moves a coordinate by 3 times
        // that error times the second moments, which widths of at most 1 keep below 1 + COLUMNS/4.
        let rounding = 16.0 * (self.problem.points() + 16) as f64 * ROUNDOFF;
        Some(Copies { transports, losses, rounding })
    }
}

impl Oracle for Screened<'_> {
    fn prepare(&mut self, direction: &[f64]) {
        self.whole.prepare(direction);
        self.copies = self.copies(direction);
    }

    fn support(&self, query: Query<'_>) -> Support {
        let (Some(copies), Some(level)) = (&self.copies, query.level) else {
            return self.whole.support(query).beside(query.warm);
        };
        let Support { bound, vertex } = copies.support(query, level);
        if bound <= query.enough.max(level - CLEAR * copies.loss(query.direction)) {
            return Support { bound, vertex };
        }
        self.whole.support(query).beside(Some(&vertex.warm))
    }
}

impl Copies<'_> {
    fn loss(&self, direction: &[f64]) -> f64 {
        direction.iter().zip(&self.losses).map(|(entry, loss)| entry.abs() * loss).sum()
    }

    /// A bound that is true for the whole shapes, with an estimate.
    fn support(&self, query: Query<'_>, level: f64) -> Support {
        let Warm { of_shapes, of_copies } = query.warm.cloned().unwrap_or_default();
        let margin = self.rounding * query.direction.iter().map(|entry| entry.abs()).sum::<f64>();
        let Support { bound, vertex } = self.transports.support(Query {
            warm: Some(&Warm { of_shapes: of_copies, ..Warm::default() }),
            tolerance: query.tolerance.max(self.loss(query.direction)),
            enough: query.enough - margin,
            level: Some(level),
            ..query
        });
        let warm = Warm { of_shapes, of_copies: vertex.warm.of_shapes };
        Support { bound: bound + margin, vertex: Vertex { plan: Vec::new(), warm, ..vertex } }
    }
}

impl Support {
    /// The whole shapes' answer, which passes on the copies' warm start too.
    fn beside(mut self, warm: Option<&Warm>) -> Self {
        self.vertex.warm.of_copies = warm.map(|warm| warm.of_copies.clone()).unwrap_or_default();
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::methods::typical_direction;
    use crate::model::limits::Interrupt;
    use crate::model::vector::dot;
    use crate::tests::random::{COSTS, Random, problem};

    #[test]
    fn copies_bound_every_plan_and_answer_only_well_below_the_level() {
        let limits = &Limits::starting_now(None, &Interrupt::default());
        for seed in 0..2 * COSTS {
            let (random, d) = (&mut Random::new(seed as u64), 2 + seed / COSTS);
            let settings = random.cost(seed, d);
            let [a, b] = [150, 110].map(|count| {
                let weights = random.matrix(count, 1).column(0).mapv(|x| x.powi(4));
                random.shape(count, &[1.0, 0.7, 0.1][..d]).with_weights(weights).unwrap()
            });
            let problem = &problem(&a, &b, &settings);
            let whole = Transports::new(&problem.clouds, &problem.groups, Backend::Exact, limits);
            let mut oracle = Screened::new(problem, whole.unwrap(), limits);
            oracle.prepare(&typical_direction(problem));
            for _ in 0..4 {
                let direction = &Vec::from_iter(random.matrix(1, problem.coordinates()));
                let exact = Query::exact(direction, None);
                let reach = dot(direction, &oracle.support(exact).vertex.point);
                let far = oracle.support(Query { level: Some(1e3), ..exact });
                assert!(far.vertex.plan.is_empty() && far.bound >= reach, "seed {seed}");
                let near = oracle.support(Query { level: Some(reach), ..exact });
                assert!((near.bound - reach).abs() < 1e-9, "seed {seed}");
            }
        }
    }
}
