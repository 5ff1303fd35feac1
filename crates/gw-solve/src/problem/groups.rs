//! Which points may exchange mass: all of them, or those that share a label.

use std::collections::BTreeMap;

use gw_forms::interval::sum;

use crate::model::error::Error;
use crate::model::shape::Shape;
use crate::problem::cloud::Cloud;

/// How far a label's share of the mass may differ between the shapes: rounding, and no more.
const SAME_SHARE: f64 = 1e-12;

/// Rows of the two clouds that hold the same mass and are matched among themselves.
#[derive(Clone, Default)]
pub(crate) struct Group {
    pub(crate) rows: [Vec<usize>; 2],
}

impl Group {
    /// The weight of its rows on one side.
    pub(crate) fn share(&self, clouds: &[Cloud; 2], side: usize) -> f64 {
        sum(self.rows[side].iter().map(|&row| clouds[side].weights[row]))
    }
}

pub(crate) fn of(
    shapes: [&Shape; 2],
    clouds: &[Cloud; 2],
    by_label: bool,
) -> Result<Vec<Group>, Error> {
    if !by_label {
        return Ok(vec![Group { rows: [0, 1].map(|side| (0..clouds[side].len()).collect()) }]);
    }
    let mut groups = BTreeMap::<&str, Group>::new();
    for side in 0..2 {
        let labels = shapes[side].labels().ok_or_else(|| {
            let which = ["first", "second"][side];
            Error::Pair(format!("labels cannot be matched: the {which} shape has none"))
        })?;
        for (row, &index) in clouds[side].indices.iter().enumerate() {
            groups.entry(&labels[index]).or_default().rows[side].push(row);
        }
    }
    let share = |group: &Group, side: usize| group.share(clouds, side);
    let unequal = |group: &Group| {
        group.rows.iter().any(Vec::is_empty)
            || (share(group, 0) - share(group, 1)).abs() > SAME_SHARE
    };
    let describe = |(label, group): (&&str, &Group)| {
        let [a, b] = [0, 1].map(|side| {
            format!("{} ({:.1}%)", group.rows[side].len(), 100.0 * share(group, side).abs())
        });
        format!("{label} {a} against {b}")
    };
    let faults: Vec<_> = groups.iter().filter(|(_, g)| unequal(g)).take(12).map(describe).collect();
    if faults.is_empty() {
        return Ok(groups.into_values().collect());
    }
    Err(Error::Pair(format!(
        "labels cannot be matched, because the compositions differ: {}",
        faults.join(", ")
    )))
}
