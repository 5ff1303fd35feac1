//! Sectors, for convex quadratic costs in the plane.
//!
//! Each cut gives a convex roof over `Q`, which is highest at one of a sector's corners. So a sector needs
//! no LP. But it takes many roofs at once to close in on a sharp optimum, so a tiny sector goes on as a box.

mod roof;
mod sector;
#[cfg(test)]
mod tests;

use pulp::{Simd, WithSimd};

use super::boxes::{self, Boxes};
use super::dive::Dive;
use super::driver::Splitter;
use super::frontier::Open;
use crate::problem::Problem;
use roof::{Quadratic, Roof};
use sector::{Matrix, Sector};

/// The effort of bounding a sector without a transport, in boxes.
const SECTOR_WORK: f64 = 0.06;
/// A known roof spares a transport if it lies this share of the allowance below the target. Closer
/// ones would leave slivers between them.
const MARGIN: f64 = 0.3;
/// A sector is halved unless clipping left less than this share of its bend.
const SHRINKING: f64 = 0.7;
/// It becomes a box when its bend is below this share of `Q`.
const HANDOVER: f64 = 1e-5;

pub(super) struct Sectors {
    quadratic: Quadratic,
    boxes: Boxes<12>,
}

pub(super) enum Region {
    Sector(Sector),
    Box(Box<boxes::Region<12>>),
}

impl From<boxes::Region<12>> for Region {
    fn from(region: boxes::Region<12>) -> Self {
        Self::Box(region.into())
    }
}

/// The nearest multiple of a matrix in the ball.
#[inline(always)]
fn into_ball([a, b, c, d]: Matrix) -> Matrix {
    let length = |x: f64, y: f64| (x * x + y * y).sqrt();
    let scale = (0.5 * (length(a + d, b - c) + length(a - d, b + c))).max(1.0).recip();
    [scale * a, scale * b, scale * c, scale * d]
}

impl Sectors {
    /// The problem must be planar, and its cost `igw`, `gw2` or a convex `cgw`.
    pub(super) fn new(problem: &Problem) -> Option<Self> {
        Some(Self { quadratic: Quadratic::new(problem), boxes: Boxes::new(problem)? })
    }

    /// How far `Q` rises above its tangent, from the middle to the end of each side.
    #[inline(always)]
    fn bends(&self, sector: &Sector) -> [f64; 4] {
        let [a, b, c, d] = sector.sides();
        let bend = |side: Matrix| 0.25 * self.quadratic.at(side);
        [bend(a), bend(b), bend(c), bend(d)]
    }

    /// Clips a sector by what costs no transport: `z ≤ 1`, the symmetry and the ball.
    #[inline(always)]
    fn trim<S: Simd>(&self, simd: S, mut sector: Sector, dive: &Dive<'_>) -> Option<(Sector, f64)> {
        let quadratic = &self.quadratic;
        let top = sector.clip(&quadratic.heights(
            simd,
            &sector,
            &quadratic.free_roof(),
            dive.target(),
        ))?;
        if dive.symmetry.has_cuts()
            && let Some(cut) =
                dive.symmetry.most_violated(&quadratic.point(sector.middle(), 0.0)[..4])
        {
            let wall = Roof { constant: cut.bound, slope: quadratic.matrix(&cut.direction) };
            let [a, b, c, d] = sector.corners();
            sector.clip(&std::array::from_fn(|i| wall.at([a[i], b[i], c[i], d[i]])))?;
        }
        Some((sector.within_ball()?, dive.target() + top))
    }

    /// A roof that is below the target at `k`: from a known cut if there is one, or else from a transport.
    #[inline(always)]
    fn roof_at(&self, k: Matrix, dive: &mut Dive<'_>) -> Roof {
        let (quadratic, problem) = (&self.quadratic, dive.context.problem);
        let (n, value, free) = (problem.coordinates(), quadratic.at(k), quadratic.free_roof());
        let low = dive.target() - MARGIN * dive.allowance();
        let known = dive.most_violated(&quadratic.reaching(k, low)[..n]);
        let known = known.map_or(free, |cut| quadratic.roof(cut, k));
        if value + known.at(k).min(free.at(k)) <= low {
            return known;
        }
        let direction = problem.gradient(&quadratic.point(k, 0.0)[..n]);
        let level = Some(dive.target() + value);
        quadratic.roof(&dive.cut(&direction, f64::NEG_INFINITY, level, std::iter::empty()), k)
    }

    /// Clips a sector while that pays, and pushes what is left. `None` if nothing is.
    #[inline(always)]
    fn bound<S: Simd>(
        &self,
        simd: S,
        Open { mut upper_bound, region: mut sector }: Open<Sector>,
        dive: &mut Dive<'_>,
        parts: &mut Vec<Open<Region>>,
    ) -> Option<()> {
        let mut bend: f64 = self.bends(&sector).iter().sum();
        loop {
            dive.work += SECTOR_WORK;
            let free;
            (sector, free) = self.trim(simd, sector, dive)?;
            let roof = self.roof_at(into_ball(sector.middle()), dive);
            let top = sector.clip(&self.quadratic.heights(simd, &sector, &roof, dive.target()))?;
            upper_bound = upper_bound.min(free).min(dive.target() + top);

            let bends = self.bends(&sector);
            let earlier = std::mem::replace(&mut bend, bends.iter().sum());
            if bend <= HANDOVER * dive.target() {
                let region = self.boxes.upright(&self.quadratic.ranges(&sector)).into();
                parts.push(Open { upper_bound, region });
                return Some(());
            } else if bend >= SHRINKING * earlier {
                let side = (0..4).fold(0, |a, b| if bends[b] > bends[a] { b } else { a });
                let halves = sector.halves(side);
                parts.extend(halves.map(|half| Open { upper_bound, region: Region::Sector(half) }));
                return Some(());
            }
        }
    }
}

impl Splitter for Sectors {
    type Region = Region;
    const BREAKS_SYMMETRY: bool = true;
    /// Most proofs end within these, after a few dozen transports.
    const NARROW_STEPS: usize = 40;

    fn roots(&self) -> Vec<Region> {
        Sector::cover().map(Region::Sector).into()
    }

    fn split(&self, open: Open<Region>, dive: &mut Dive<'_>, parts: &mut Vec<Open<Region>>) {
        let Open { upper_bound, region } = open;
        match region {
            Region::Sector(region) => {
                pulp::Arch::new().dispatch(Bound(self, Open { upper_bound, region }, dive, parts));
            }
            Region::Box(region) => {
                self.boxes.split_among(Open { upper_bound, region: *region }, dive, parts);
            }
        }
    }

    fn bytes(region: &Region) -> usize {
        size_of::<Open<Region>>()
            + if let Region::Box(region) = region { Boxes::bytes(region) } else { 0 }
    }
}

/// [`Sectors::bound`] as a type, which has it compiled for every set of vector instructions.
struct Bound<'a, 'd>(&'a Sectors, Open<Sector>, &'a mut Dive<'d>, &'a mut Vec<Open<Region>>);

impl WithSimd for Bound<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.0.bound(simd, self.1, self.2, self.3);
    }
}
