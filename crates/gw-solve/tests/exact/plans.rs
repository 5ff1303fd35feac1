//! Plans that meet the weights exactly: all the vertices, and the one next to a solver's plan.

use std::collections::HashSet;

use gw_solve::Flow;

use crate::case::Case;
use crate::number::Rational;

/// Sources, targets and masses. The masses sum to [`Plans::total`].
pub(crate) type Plan = Vec<(usize, usize, Rational)>;

/// What each point has yet to send or receive.
type Left = [Vec<Rational>; 2];

pub(crate) struct Plans {
    masses: Left,
    /// The pairs of points between which mass may move.
    pairs: Vec<(usize, usize)>,
    pub(crate) total: Rational,
}

/// Moves as much as is left between two points, or `most` if that is less.
fn send(left: &mut Left, (i, j): (usize, usize), most: Option<Rational>, plan: &mut Plan) {
    let mass = most.into_iter().fold(left[0][i].clone().min(left[1][j].clone()), Rational::min);
    (left[0][i], left[1][j]) = (&left[0][i] - &mass, &left[1][j] - &mass);
    if mass.sign().is_gt() {
        plan.push((i, j, mass));
    }
}

impl Plans {
    pub(crate) fn new(case: &Case) -> Self {
        let [a, b] = &case.sides;
        let totals =
            [a, b].map(|side| side.weights.iter().map(|&w| Rational::of(w)).sum::<Rational>());
        let all = (0..a.weights.len()).flat_map(|i| (0..b.weights.len()).map(move |j| (i, j)));
        let scaled =
            |k: usize| case.sides[k].weights.iter().map(|&w| totals[1 - k].times(w)).collect();
        Self {
            masses: [0, 1].map(scaled),
            pairs: all
                .filter(|&(i, j)| !case.settings.match_labels || a.labels[i] == b.labels[j])
                .collect(),
            total: &totals[0] * &totals[1],
        }
    }

    /// A vertex's flows form a forest, and a leaf's flow is all that it has. So saturating one pair
    /// after another, in every order, reaches them all.
    pub(crate) fn vertices(&self) -> Vec<Plan> {
        let (mut vertices, mut seen) = (Vec::new(), HashSet::new());
        let mut stack = vec![(0u64, self.masses.clone(), Plan::new())];
        while let Some((used, left, plan)) = stack.pop() {
            let open =
                |&(i, j): &(usize, usize)| left[0][i].sign().is_gt() && left[1][j].sign().is_gt();
            for (k, &pair) in self.pairs.iter().enumerate() {
                if open(&pair) && seen.insert(used | 1 << k) {
                    let (mut left, mut plan) = (left.clone(), plan.clone());
                    send(&mut left, pair, None, &mut plan);
                    stack.push((used | 1 << k, left, plan));
                }
            }
            if !self.pairs.iter().any(open) {
                assert!(left.iter().flatten().all(|mass| mass.sign().is_eq()));
                vertices.push(plan);
            }
        }
        vertices
    }

    /// Follows the flows, lightest first, as far as the weights allow, and ships the rest anyhow.
    pub(crate) fn next_to(&self, flows: &[Flow]) -> Plan {
        let (mut left, mut plan, mut flows) = (self.masses.clone(), Plan::new(), flows.to_vec());
        flows.sort_by(|p, q| p.mass.total_cmp(&q.mass));
        for Flow { source, target, mass } in flows {
            assert!(mass > 0.0 && self.pairs.contains(&(source, target)));
            send(&mut left, (source, target), Some(self.total.times(mass)), &mut plan);
        }
        self.pairs.iter().for_each(|&pair| send(&mut left, pair, None, &mut plan));
        plan
    }
}

pub(crate) fn midpoint(first: &Plan, second: &Plan) -> Plan {
    first.iter().chain(second).map(|(i, j, mass)| (*i, *j, mass.times(0.5))).collect()
}
