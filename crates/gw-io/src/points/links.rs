//! Outlines and branches: the segments that join a record's points.

use ndarray::Array1;

use crate::model::options::{Options, Weights};
use crate::model::record::{Record, Support};

pub(super) fn length(record: &Record, [a, b]: [usize; 2]) -> f64 {
    distance(record.point(a), record.point(b))
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Half the length of each point's links.
pub(super) fn half_lengths(record: &Record) -> Array1<f64> {
    let mut weights = Array1::zeros(record.len());
    for &link in &record.links {
        let half = 0.5 * length(record, link);
        link.into_iter().for_each(|end| weights[end] += half);
    }
    weights
}

/// The links from each of `count` points to the next, and from the last to the first.
pub(super) fn ring(count: usize) -> impl Iterator<Item = [usize; 2]> + Clone {
    (0..count).map(move |i| [i, (i + 1) % count])
}

/// Links a table's rows into a closed outline: always for weights by length, and for sampling if
/// their order traces one.
pub(super) fn close_outline(record: &mut Record, options: &Options) {
    if !matches!(record.support, Support::Rows) {
        return;
    }
    let is_asked = options.weights == Weights::Length;
    let may_be = options.sample.is_some() && options.weights == Weights::Auto;
    if !(is_asked || may_be && record.weights.is_empty() && traces_outline(record)) {
        return;
    }
    record.links = ring(record.len()).collect();
    if is_asked && record.len() > 4 && !traces_outline(record) {
        let message = "joined the rows into an outline, but their order does not look like one; \
                       sort them along it, or use other --weights";
        record.doubt("", message);
    }
}

/// Whether the tour through the rows is short, or does not cross itself.
fn traces_outline(record: &Record) -> bool {
    /// In units of radius × √points, a tour that sweeps an area row by row is about 5 long, and one
    /// in no order much longer. The outlines of spiky cells stay below 1.8.
    const SHORT: f64 = 2.2;
    /// The search for crossings is quadratic.
    const SEARCHED: usize = 256;
    let (count, dimension) = (record.len(), record.dimension);
    let mean = |axis| (0..count).map(|i| record.point(i)[axis]).sum::<f64>() / count as f64;
    let centre: Vec<_> = (0..dimension).map(mean).collect();
    let scatter: f64 = (0..count).map(|i| distance(record.point(i), &centre).powi(2)).sum();
    let tour: f64 = ring(count).map(|link| length(record, link)).sum();
    let parts = |[a, b]: [usize; 2], ends: [usize; 2]| {
        let start = record.vector(a);
        let [c, d] = ends.map(|i| (record.vector(b) - start).cross(&(record.vector(i) - start)).z);
        c * d < 0.0
    };
    let crosses = |one| ring(count).any(|other| parts(one, other) && parts(other, one));
    dimension >= 2
        && count >= 3
        && tour > 0.0
        && (tour <= SHORT * scatter.sqrt()
            || dimension == 2 && count <= SEARCHED && !ring(count).any(crosses))
}
