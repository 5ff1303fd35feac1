//! Do two shapes have the same handedness?

use std::fmt;
use std::ops::ControlFlow;

use serde::{Serialize, Serializer};

use super::bracket::{Aim, Bracket, Searches, stop_if};
use super::{Verdict, measures_rounding, validate};
use crate::model::error::Error;
use crate::model::limits::Interrupt;
use crate::model::settings::Settings;
use crate::model::shape::Shape;
use crate::model::solution::{Progress, Solution, Status};

/// A verdict needs one image to be this many times as far as the other.
const MARGIN: f64 = 2.0;

/// One of the two comparisons.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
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
    /// The first shape is within the tolerance of both images, though neither shape is known to be
    /// within it of its own.
    WithinTolerance,
    /// See [`Caveat::FlatShape`](crate::Caveat::FlatShape).
    Flat,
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
            Self::WithinTolerance => "A is within the tolerance of both B and its mirror image",
            Self::Flat => "a shape is flat but for rounding, and this cost sees only volume",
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
    /// The comparison whose distance is below the other's lower bound, if there is one.
    pub closer: Option<Image>,
    /// The comparison of A with B.
    pub direct: Solution,
    /// The comparison of A with [`Shape::mirrored`] of B.
    pub mirrored: Solution,
}

/// Whether two shapes have the same handedness.
///
/// The verdict is `Same` or `Opposite` only when one distance is at most half the other's lower
/// bound, and that bound is above `tolerance` as an index (see [`chirality`](crate::chirality)).
///
/// [`Handedness::closer`] asks less: only that one distance is proven the smaller.
///
/// A gap that is slow to close is left open once both are settled, with
/// [`Status::IterationLimit`]; set `max_iterations` to choose how long to try. All the searches share
/// one time limit.
pub fn handedness(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
) -> Result<Handedness, Error> {
    let observer = |_, _: &Progress| ControlFlow::Continue(());
    handedness_with(a, b, settings, tolerance, &Interrupt::default(), observer)
}

/// [`handedness`], with an interrupt and an observer as for [`distance_with`](crate::distance_with).
pub fn handedness_with(
    a: &Shape,
    b: &Shape,
    settings: &Settings,
    tolerance: f64,
    interrupt: &Interrupt,
    mut observer: impl FnMut(Image, &Progress) -> ControlFlow<()> + Send,
) -> Result<Handedness, Error> {
    validate(settings, tolerance)?;
    let (interrupt, image) = (&interrupt.child(), b.mirrored());
    let searches = Searches::start(settings, interrupt);
    let mut watch = |which, step: &_| observer(which, step).map_break(|()| interrupt.raise());
    let impatient = searches.is_impatient();
    let mut begin = |which, b, shares| match impatient {
        true => searches.glance([a, b], shares, &mut |step| watch(which, step)),
        false => searches.search([a, b], shares, &mut |step| watch(which, step)),
    };
    let mut pair = Pair {
        direct: begin(Image::Direct, b, 2)?,
        mirrored: begin(Image::Mirrored, &image, 1)?,
        tolerance,
    };

    // A pass settles one question or finds a better plan. The count ends exact ties.
    let mut was_slow = false;
    for _ in 0..6 {
        let question = pair.question_of_order(settings).or_else(|| pair.question());
        let is_worth = |(_, aim): &(Image, Aim)| !was_slow || aim.needed > 0.0;
        let Some((which, aim)) = question.filter(is_worth) else { break };
        let bracket = if which == Image::Direct { &mut pair.direct } else { &mut pair.mirrored };
        match bracket.solution.status {
            Status::Optimal => {}
            Status::IterationLimit if impatient => {}
            _ => break,
        }
        was_slow |= !searches.prove_above(bracket, aim, &mut |step| watch(which, step))?;
    }

    let (verdict, closer) = (pair.verdict(), pair.closer());
    let reason =
        (verdict == Verdict::Undecided).then(|| pair.reason([a, b], &searches)).transpose()?;
    let (direct, mirrored) = (pair.direct.solution, pair.mirrored.solution);
    Ok(Handedness { schema: direct.schema, verdict, reason, closer, direct, mirrored })
}

/// What is known of the two distances.
struct Pair<'a> {
    direct: Bracket<'a>,
    mirrored: Bracket<'a>,
    tolerance: f64,
}

impl Pair<'_> {
    /// Whether two distances tell the images apart. Up to the tolerance, both are mere noise.
    fn decides(&self, near: f64, far: f64) -> bool {
        MARGIN * near <= far && far > self.noise() && !measures_rounding(&self.direct.solution)
    }

    fn noise(&self) -> f64 {
        self.tolerance * self.direct.solution.scale
    }

    fn verdict(&self) -> Verdict {
        let (direct, mirrored) = (&self.direct.solution, &self.mirrored.solution);
        if self.decides(direct.distance, mirrored.lower_bound) {
            Verdict::Same
        } else if self.decides(mirrored.distance, direct.lower_bound) {
            Verdict::Opposite
        } else {
            Verdict::Undecided
        }
    }

    /// The two comparisons, the one with the better plan first.
    fn sides(&self) -> [(Image, &Solution); 2] {
        let mut sides =
            [(Image::Direct, &self.direct.solution), (Image::Mirrored, &self.mirrored.solution)];
        sides.sort_by(|(_, one), (_, other)| one.distance.total_cmp(&other.distance));
        sides
    }

    fn closer(&self) -> Option<Image> {
        let [(closer, near), (_, far)] = self.sides();
        (near.distance < far.lower_bound).then_some(closer)
    }

    /// While the two plans differ by more than the tolerances but neither side is proven closer, and
    /// no verdict would prove it anyway: which lower bound to raise, and above what. Half way between
    /// the plans mostly costs little more than the least that would do, and makes the factor tell.
    fn question_of_order(&self, settings: &Settings) -> Option<(Image, Aim)> {
        let [(_, near), (farther, far)] = self.sides();
        let provable = settings.sufficient_bound(far.distance, far.scale.powi(2));
        let open = self.closer().is_none() && !self.decides(near.distance, far.distance);
        let wanted = provable.min(near.distance.midpoint(far.distance));
        (open && provable > near.distance)
            .then_some((farther, Aim { needed: near.distance, wanted }))
    }

    /// While narrower bounds could still give a verdict: which lower bound to raise next, and above
    /// what, to prove that verdict or to rule it out. Ruling it out changes only the reason.
    fn question(&self) -> Option<(Image, Aim)> {
        if self.verdict() != Verdict::Undecided {
            return None;
        }
        let sides = self.sides();
        [[sides[0], sides[1]], [sides[1], sides[0]]].into_iter().find_map(
            |[(closer, near), (farther, far)]| {
                if self.decides(near.distance, far.distance) {
                    Some((farther, Aim::needing(self.noise().max(MARGIN * near.distance))))
                } else {
                    let aim = Aim { needed: f64::NEG_INFINITY, wanted: far.distance / MARGIN };
                    self.decides(near.lower_bound, far.distance).then_some((closer, aim))
                }
            },
        )
    }

    fn reason(&self, [a, b]: [&Shape; 2], searches: &Searches<'_>) -> Result<Reason, Error> {
        let farther = self.direct.solution.distance.max(self.mirrored.solution.distance);
        let achiral = |shape| is_achiral(shape, searches, self.tolerance);
        Ok(match [achiral(a)?, achiral(b)?] {
            [true, true] => Reason::BothAchiral,
            [true, false] => Reason::FirstAchiral,
            [false, true] => Reason::SecondAchiral,
            _ if measures_rounding(&self.direct.solution) => Reason::Flat,
            _ if farther <= self.noise() => Reason::WithinTolerance,
            _ if self.question().is_some() => Reason::Unproven,
            _ => Reason::ConformationsDiffer,
        })
    }
}

/// Whether a short search finds the shape to be achiral.
fn is_achiral(shape: &Shape, searches: &Searches<'_>, tolerance: f64) -> Result<bool, Error> {
    let image = shape.mirrored();
    let mut watch = |step: &Progress| {
        let limit = tolerance * step.scale;
        stop_if(step.distance <= limit || step.lower_bound > limit)
    };
    let found = searches.glance([shape, &image], 1, &mut watch)?.solution;
    Ok(found.distance <= tolerance * found.scale)
}
