//! Decides whether a point lies in `P`: finds a cut that removes it, or a mix of plans that is it.

use std::sync::Arc;

use gw_polytope::{Basis, BoxLp, LP_ROWS};

use super::frame::{Frame, Vector, combine};
use crate::methods::branch::cuts::Cut;
use crate::methods::branch::dive::Dive;
use crate::model::vector::dot;

/// Transports spent on one point, for each coordinate. This only guards against an endless crawl:
/// a point that is given up is met again in every smaller box.
const ATTEMPTS: usize = 20;
/// A direction will do once the point stands out by this share of the most that it could.
const DEPTH: f64 = 0.3;

/// Looks along the direction in which the point stands farthest out from the known plans. If it
/// does not stand out, it is a mix of them, which is offered to the dive.
pub(super) fn separate<const W: usize>(
    point: &[f64],
    frame: &Frame<W>,
    mut known: Vec<Arc<Cut>>,
    dive: &mut Dive<'_>,
) -> Option<Arc<Cut>> {
    // The variables are a direction in the frame, then its margin.
    let n = point.len();
    let mut lp = BoxLp::<W>::new(n + 1);
    (0..n).for_each(|i| lp.set_range(i, -1.0, 1.0));
    lp.set_range(n, -1.0, 4.0 * n as f64);
    let margin: Vector<W> = std::array::from_fn(|i| f64::from(i == n));
    lp.start(&margin, &Basis::default());

    let row = |cut: &Cut| {
        let beyond = |gauge: &Vector<W>| dot(gauge, &cut.vertex.point) - dot(gauge, point);
        std::array::from_fn(|i| if i < n { beyond(&frame.gauges[i]) } else { margin[i] })
    };
    known.retain(|cut| !cut.is_estimate);
    known.truncate(LP_ROWS);
    known.iter().enumerate().for_each(|(slot, cut)| lp.set_row(slot, &row(cut), 0.0));
    let mut slots = (0..LP_ROWS).cycle().skip(known.len());
    for _ in 0..ATTEMPTS * n {
        let most = lp.maximize(f64::NEG_INFINITY);
        dive.try_mix(lp.multipliers().map(|(slot, share)| (share, &known[slot])));
        if most <= 1e-12 || dive.context.stopped() {
            break;
        }
        let direction = &combine(&lp.point()[..n], &frame.gauges)[..n];
        let cut = dive.cut(direction, f64::NEG_INFINITY, None, known.iter());
        if dot(direction, point) - dot(direction, &cut.vertex.point) > DEPTH * most {
            return Some(cut);
        }
        let slot = slots.find(|&slot| lp.multipliers().all(|(used, _)| used != slot))?;
        lp.set_row(slot, &row(&cut), 0.0);
        match known.get_mut(slot) {
            Some(old) => *old = cut,
            None => known.push(cut),
        }
    }
    None
}
