//! Decides whether a point lies in `P`: finds a cut that removes it, or a mix of plans that is it.

use std::sync::Arc;

use gw_polytope::{Basis, BoxLp, LP_ROWS};

use super::frame::{Frame, Vector, combine};
use crate::branch::cuts::Cut;
use crate::branch::dive::Dive;
use crate::vector::dot;

/// Transports spent on one point.
const ATTEMPTS: usize = 16;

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

    known.truncate(LP_ROWS - ATTEMPTS);
    let mut rows = 0;
    for _ in 0..ATTEMPTS {
        for cut in &known[rows..] {
            let mut row = margin;
            for i in 0..n {
                row[i] = dot(&frame.gauges[i], &cut.vertex.point) - dot(&frame.gauges[i], point);
            }
            lp.set_row(rows, &row, 0.0);
            rows += 1;
        }
        let stands_out = lp.maximize(f64::NEG_INFINITY) > 1e-12;
        dive.try_mix(lp.multipliers().map(|(slot, share)| (share, &known[slot])));
        if !stands_out || dive.context.stopped() {
            break;
        }
        let direction = combine(&lp.point()[..n], &frame.gauges);
        let cut = dive.cut(&direction[..n], f64::NEG_INFINITY, known.iter());
        if dot(&cut.direction, point) > cut.bound {
            return Some(cut);
        }
        known.push(cut);
    }
    None
}
