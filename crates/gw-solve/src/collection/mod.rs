//! Many shapes under one set of settings and one length, compared pair by pair.

mod bounds;
mod fingerprint;
mod ranking;
mod screen;
mod shard;
mod standings;
pub(crate) mod workers;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use ndarray::Array2;

pub use ranking::{Nearest, Neighbour};
pub use screen::Screen;
pub use shard::Shard;

use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::Solution;
use crate::problem::prepared::Prepared;
use workers::try_each;

/// Shapes that can all be compared with each other. They share CGW's length and the features'
/// weight, so their distances form a metric, unless the match is partial.
/// Shapes are named by their index, and a pair by two indices.
///
/// ```
/// use gw_solve::ndarray::array;
/// use gw_solve::{Collection, Settings, Shape};
///
/// let triangle = |height| Shape::new(array![[0., 0.], [1., 0.], [0., height]]);
/// let shapes = vec![triangle(2.0)?, triangle(5.0)?, triangle(2.1)?];
/// let collection = Collection::new(shapes, &Settings::default())?;
///
/// let distances = collection.matrix()?;
/// assert!(distances[[0, 2]] < distances[[0, 1]]);
/// assert_eq!(collection.nearest(0, 1)?.neighbours[0].index, 2);
/// # Ok::<(), gw_solve::Error>(())
/// ```
#[derive(Clone)]
pub struct Collection {
    shapes: Vec<Shape>,
    members: Vec<Arc<Prepared>>,
    settings: Settings,
}

impl Collection {
    /// Checks the settings, and that each shape can be compared with the first, before any work.
    ///
    /// The time and iteration limits hold for each pair; the memory limit holds for all together.
    pub fn new(shapes: Vec<Shape>, settings: &Settings) -> Result<Self, Error> {
        settings.validate()?;
        let settings = settings.for_shapes(&shapes);
        let members = try_each(&shapes, &settings, |index, shape| {
            Prepared::new(shape, &settings)
                .map(Arc::new)
                .map_err(|error| error.in_pair([0, index.max(1)]))
        })?;
        try_each(members.get(1..).unwrap_or(&[]), &settings, |place, member| {
            let bound = bounds::free([&members[0], member], &settings);
            bound.map_err(|error| error.in_pair([0, place + 1]))
        })?;
        Ok(Self { shapes, members, settings })
    }

    /// The shapes, in the order given.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The settings, with the shared length and weight filled in.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The symmetric matrix of all distances. [`solve`](Self::solve) gives the bounds too.
    pub fn matrix(&self) -> Result<Array2<f64>, Error> {
        let count = self.shapes.len();
        let mut matrix = Array2::zeros((count, count));
        self.solve(Shard::WHOLE.pairs(count), &Interrupt::default(), |[i, j], solution| {
            (matrix[[i, j]], matrix[[j, i]]) = (solution.distance, solution.distance);
            ControlFlow::Continue(())
        })?;
        Ok(matrix)
    }

    /// Solves pairs in parallel and hands each to `report` as it finishes, in no fixed order.
    /// Nothing is kept for a pair once it is reported.
    ///
    /// When `report` breaks or `interrupt` is raised, the pairs under way are dropped unreported.
    ///
    /// # Panics
    ///
    /// If a pair names a shape that is not there.
    pub fn solve(
        &self,
        pairs: impl IntoIterator<Item = [usize; 2], IntoIter: Send>,
        interrupt: &Interrupt,
        mut report: impl FnMut([usize; 2], Solution) -> ControlFlow<()> + Send,
    ) -> Result<(), Error> {
        let solver = |pair: [usize; 2], settings: &_, stop: &_| {
            workers::solve_prepared(pair.map(|index| &*self.members[index]), settings, stop)
        };
        workers::solve(&solver, &self.settings, &mut pairs.into_iter(), interrupt, &mut report)
    }

    /// The `top` other shapes that are closest to the shape at `query`.
    ///
    /// # Panics
    ///
    /// If there is no shape at `query`.
    pub fn nearest(&self, query: usize, top: usize) -> Result<Nearest, Error> {
        self.nearest_with(query, top, &Interrupt::default(), |_, _| {})
    }

    /// [`nearest`](Self::nearest), telling `progress` how many searches are done and how many
    /// there will be in all, as far as is known. An interrupt gives the best answer so far.
    pub fn nearest_with(
        &self,
        query: usize,
        top: usize,
        interrupt: &Interrupt,
        progress: impl FnMut(usize, usize) + Send,
    ) -> Result<Nearest, Error> {
        let mut screen = Screen::of(self.members[query].clone(), query, &self.settings, top)?;
        screen.admit(&self.members, |member| Ok(member.clone()))?;
        screen.finish(interrupt, progress)
    }
}

impl fmt::Debug for Collection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Collection")
            .field("shapes", &self.shapes)
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
