//! The exact back end.

use ndarray::{ArrayView1, ArrayView2};

use crate::cloud::Clouds;
use crate::{Answer, Error, Flow, Request, Transport};

/// Exact transport in memory linear in the number of points.
#[derive(Clone, Debug)]
pub struct Exact {
    clouds: Clouds,
}

impl Exact {
    /// Takes the points as rows of `x` and `y`, with weights `a` and `b`.
    pub fn new(
        x: ArrayView2<f64>,
        a: ArrayView1<f64>,
        y: ArrayView2<f64>,
        b: ArrayView1<f64>,
    ) -> Result<Self, Error> {
        Ok(Self { clouds: Clouds::new(x, a, y, b)? })
    }
}

impl Transport for Exact {
    fn solve(&self, request: &Request<'_>, answer: &mut Answer) -> Result<(), Error> {
        const ONE: f64 = (1_u64 << 50) as f64;
        let clouds = &self.clouds;
        let Answer { scores, tree, plan, u, v, .. } = answer;
        scores.aim(clouds, request.direction)?;
        let (n, m) = (clouds.x.len(), clouds.y.len());
        let start = (0..n + m).map(|k| if k < n { 2 << 50 } else { 0 });
        tree.reset(&clouds.x.mass.units, &clouds.y.mass.units, start);
        let mut improved = true;
        while improved && !(request.stop)() {
            improved = false;
            for i in 0..n {
                let gain = |j| {
                    (scores.at(clouds, i, j) * ONE) as i64 + tree.potential[i]
                        - tree.potential[n + j]
                };
                let (gain, j) = (0..m).map(|j| (gain(j), j)).max().unwrap_or_default();
                if gain > 0 {
                    tree.pivot(i, j, gain);
                    improved = true;
                }
            }
        }
        plan.clear();
        tree.flows(|source, target, units| {
            plan.push(Flow { source, target, mass: units as f64 * clouds.unit })
        });
        v.clear();
        v.extend((0..m).map(|j| (tree.potential[n + j] - tree.potential[n]) as f64 / ONE));
        u.clear();
        u.extend(
            (0..n).map(|i| (0..m).map(|j| scores.at(clouds, i, j) - v[j]).fold(f64::MIN, f64::max)),
        );
        answer.certify(clouds, request.direction);
        Ok(())
    }
}
