//! The least RMSD of two molecules whose atoms come in any order.

use std::ops::ControlFlow;

use super::in_place;
use crate::model::choices::Cost;
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Solution};
use crate::problem::bonds::Atoms;
use crate::solve::distance_with;

/// What [`rmsd`] may do. By default it keeps bonds, and turns and shifts the second molecule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct RmsdOptions {
    /// Keeps only the labels, so that bonds may break.
    pub ignore_bonds: bool,
    /// Leaves the coordinates where they are, as for docking poses.
    pub no_fit: bool,
}

/// The least root-mean-square deviation over the maps that keep labels and bonds, as the
/// solution's `distance`, with a proven lower bound.
///
/// A shape without bonds gets them from covalent radii: its labels are then elements, and its unit
/// is Å. The settings' `cost`, `match_labels` and `match_bonds` are overridden.
///
/// ```
/// use gw_solve::chemistry::{RmsdOptions, rmsd};
/// use gw_solve::{Settings, Shape, ndarray::array};
///
/// let labelled = |points, labels: [&str; 3]| Shape::new(points)?.with_labels(labels.map(Into::into).into());
/// let a = labelled(array![[0., 0., 0.], [0.96, 0., 0.], [-0.24, 0.93, 0.]], ["O", "H", "H"])?;
/// let b = labelled(array![[5., 0., 0.96], [5., 0., 0.], [5., 0.93, -0.24]], ["H", "O", "H"])?;
/// assert!(rmsd(&a, &b, RmsdOptions::default(), &Settings::default())?.distance < 1e-5);
/// # Ok::<(), gw_solve::Error>(())
/// ```
pub fn rmsd(
    a: &Shape,
    b: &Shape,
    options: RmsdOptions,
    settings: &Settings,
) -> Result<Solution, Error> {
    rmsd_with(a, b, options, settings, &Interrupt::default(), |_| ControlFlow::Continue(()))
}

/// [`rmsd`], with an interrupt and an observer as for [`distance_with`].
pub fn rmsd_with(
    a: &Shape,
    b: &Shape,
    options: RmsdOptions,
    settings: &Settings,
    interrupt: &Interrupt,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Solution, Error> {
    let settings = &Settings {
        cost: Cost::Procrustes,
        match_labels: a.labels().or(b.labels()).is_some(),
        match_bonds: !options.ignore_bonds,
        ..settings.clone()
    };
    settings.validate()?;
    if options.no_fit {
        return in_place::solve([a, b], settings, interrupt, &mut observer);
    }
    if options.ignore_bonds && settings.partial.is_none() {
        // Equal shares of each label are not enough: a dimer has those of its monomer.
        Atoms::of([a, b])?;
    }
    distance_with(a, b, settings, interrupt, observer)
}
