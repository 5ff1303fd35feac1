//! Colours, and the few that the pictures agree on.

use std::fmt;

/// An sRGB colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub(crate) [u8; 4]);

impl Colour {
    /// The colour of text and frames.
    pub const INK: Self = Self::rgb(40, 40, 40);
    /// For guides and reference lines.
    pub const GREY: Self = Self::rgb(150, 150, 150);
    pub(crate) const GRID: Self = Self::rgb(232, 232, 232);
    pub(crate) const PAPER: Self = Self::rgb(255, 255, 255);

    /// An opaque colour.
    pub const fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue, u8::MAX])
    }

    /// The colour that a chart gives to its series number `index`, counted from 0.
    pub fn nth(index: usize) -> Self {
        Self::from_scheme(colorous::CATEGORY10[index % colorous::CATEGORY10.len()])
    }

    /// The colour at `position`, from 0 to 1, of a ramp from dark violet to yellow (viridis).
    pub(crate) fn ramp(position: f64) -> Self {
        Self::from_scheme(colorous::VIRIDIS.eval_continuous(position))
    }

    /// The same colour with an `opacity` from 0 to 1.
    pub(crate) fn faded(mut self, opacity: f64) -> Self {
        self.0[3] = byte(opacity);
        self
    }

    /// The nearest displayable colour to a point of Oklab, where equal steps look equal.
    pub(crate) fn oklab([lightness, a, b]: [f64; 3]) -> Self {
        let long = (lightness + 0.396_337_78 * a + 0.215_803_76 * b).powi(3);
        let medium = (lightness - 0.105_561_35 * a - 0.063_854_17 * b).powi(3);
        let short = (lightness - 0.089_484_18 * a - 1.291_485_55 * b).powi(3);
        let channel = |l: f64, m: f64, s: f64| {
            byte((l * long + m * medium + s * short).max(0.0).powf(1.0 / 2.2))
        };
        Self::rgb(
            channel(4.076_741_66, -3.307_711_59, 0.230_969_93),
            channel(-1.268_438, 2.609_757_4, -0.341_319_4),
            channel(-0.004_196_09, -0.703_418_61, 1.707_614_7),
        )
    }

    fn from_scheme(colour: colorous::Color) -> Self {
        Self::rgb(colour.r, colour.g, colour.b)
    }
}

fn byte(share: f64) -> u8 {
    (share * 255.0).round() as u8
}

/// Writes the colour without its opacity, as `#rrggbb`.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue, _] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
