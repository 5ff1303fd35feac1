//! Do two shapes have the same handedness?

use std::fmt;
use std::ops::ControlFlow;

use serde::{Serialize, Serializer};

use super::{Clock, Verdict, combined, continued, stop_if, until_above, validate};
use crate::{Error, Interrupt, Progress, Settings, Shape, Solution, Status, distance_with};

/// A verdict needs one image to be this many times as far as the other.
const MARGIN: f64 = 2.0;

/// Which of the two comparisons a report of progress is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Image {
    /// A against B.
    Direct,
    /// A against the mirror image of B.
    Mirrored,
}

/// Why the handedness of two shapes is undecided. It serialises as the sentence that it displays.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// Neither shape has a handedness.
    BothAchiral,
    /// The first shape has none.
    FirstAchiral,
    /// The second shape has none.
    SecondAchiral,
    /// Neither image is much closer than the other.
    ConformationsDiffer,
    /// Narrower bounds might still decide.
    Unproven,
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::BothAchiral => "both are achiral",
            Self::FirstAchiral => "A is achiral",
            Self::SecondAchiral => "B is achiral",
            Self::ConformationsDiffer => {
                "the conformations differ by more than the handedness does"
            }
            Self::Unproven => "the search stopped before its bounds could decide",
        })
    }
}

impl Serialize for Reason {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A against B and against its mirror image. It serialises as the command's JSON object.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Handedness {
    schema: u32,
    /// `Same`, `Opposite` or `Undecided`.
    pub verdict: Verdict,
    /// Why the verdict is undecided, if it is.
    pub reason: Option<Reason>,
    /// The comparison of A with B.
    pub direct: Solution,
    /// The comparison of A with [`Shape::mirrored`] of B.
    pub mirrored: Solution,
}

/// Whether two shapes have the same handedness.
///
/// The verdict is `Same` or `Opposite` only when one distance is at most half the other's lower
/// bound, and that bound is above `tolerance` as an index (see [`chirality`](crate::chirality)).
/// All the searches share one time limit.
pub fn handedness(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> Result<Handedness, Error> {
    let observer = |_, _: &Progress| ControlFlow::Continue(());
    handedness_with(a, b, settings, tolerance, &Interrupt::default(), observer)
}

/// [`handedness`], with an interrupt and an observer as for [`distance_with`].
pub fn handedness_with(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
    interrupt: &Interrupt,
    mut observer: impl FnMut(Image, &Progress) -> ControlFlow<()> + Send,
) -> Result<Handedness, Error> {
    validate(b, settings, tolerance)?;
    let (clock, interrupt, image) = (Clock::start(settings), &interrupt.child(), b.mirrored());
    let mut search = |which, settings: &Settings, first: Option<&Solution>| {
        let b = if which == Image::Direct { b } else { &image };
        distance_with(a, b, settings, interrupt, |step| {
            let step = first.map_or(*step, |first| continued(first, step));
            observer(which, &step).map_break(|()| interrupt.raise())
        })
    };
    let mut near = (Image::Direct, search(Image::Direct, &clock.share(2), None)?);
    let mut far = (Image::Mirrored, search(Image::Mirrored, &clock.share(1), None)?);
    if far.1.distance < near.1.distance {
        (near, far) = (far, near);
    }
    let needed = (MARGIN * near.1.distance).max(tolerance * far.1.scale);
    if far.1.status == Status::Optimal && (far.1.lower_bound..far.1.distance).contains(&needed) {
        let second = search(far.0, &until_above(needed, clock.share(1)), Some(&far.1))?;
        far.1 = combined(far.1, second, settings);
    }

    let (verdict, reason) = if decides(near.1.distance, far.1.lower_bound, tolerance * far.1.scale)
    {
        (if near.0 == Image::Direct { Verdict::Same } else { Verdict::Opposite }, None)
    } else {
        let achiral = |shape| is_achiral(shape, &clock.share(1), tolerance, interrupt);
        let might = |near: &Solution, far: &Solution| {
            decides(near.lower_bound, far.distance, tolerance * far.scale)
        };
        let reason = match (achiral(a)?, achiral(b)?) {
            (true, true) => Reason::BothAchiral,
            (true, false) => Reason::FirstAchiral,
            (false, true) => Reason::SecondAchiral,
            _ if might(&near.1, &far.1) || might(&far.1, &near.1) => Reason::Unproven,
            _ => Reason::ConformationsDiffer,
        };
        (Verdict::Undecided, Some(reason))
    };
    let (direct, mirrored) =
        if near.0 == Image::Direct { (near.1, far.1) } else { (far.1, near.1) };
    Ok(Handedness { schema: direct.schema, verdict, reason, direct, mirrored })
}

/// Whether two distances tell the images apart. Up to `floor`, both are mere noise.
fn decides(near: f64, far: f64, floor: f64) -> bool {
    MARGIN * near <= far && far > floor
}

/// Whether the local search that opens a run finds the shape to be achiral.
fn is_achiral(
    shape: &Shape,
    settings: &Settings,
    tolerance: f64,
    interrupt: &Interrupt,
) -> Result<bool, Error> {
    let opening = Settings { max_iterations: Some(0), ..settings.clone() };
    let found = distance_with(shape, &shape.mirrored(), &opening, interrupt, |step| {
        stop_if(step.distance <= tolerance * step.scale)
    })?;
    Ok(found.distance <= tolerance * found.scale)
}
