//! Numbers as people read them. A proven interval is rounded outward, so it stays true in print.

/// Where to cut off the digits of some numbers that stand together.
#[derive(Clone, Copy)]
pub(crate) struct Precision {
    /// The power of ten of the last digit shown.
    last: i32,
    /// The power of ten that follows an `e`, or 0.
    exponent: i32,
}

impl Precision {
    /// Shows `digits` significant digits of `size`.
    pub(crate) fn new(size: f64, digits: i32) -> Self {
        let first = if size.is_normal() { size.abs().log10().floor() as i32 } else { 0 };
        let exponent = if (-4..7).contains(&first) { 0 } else { first };
        Self { last: (first + 1 - digits).min(exponent), exponent }
    }

    /// For a distance between shapes whose `scale` is given. Digits that only show how a file was
    /// rounded are cut off.
    pub(crate) fn of_distance(distance: f64, scale: f64) -> Self {
        /// About the share of its scale by which a shape moves when it is saved with a PDB or SDF
        /// file's decimals, or as a mesh in single precision.
        const ROUNDING: f64 = 1e-4;
        let usual = Self::new(distance.max(0.1 * scale), 5);
        if distance > 0.0 && distance < ROUNDING * scale {
            let above = (2.0 * distance).log10().floor() as i32 + 1;
            return Self { last: above.clamp(usual.last, usual.exponent), ..usual };
        }
        usual
    }

    pub(crate) fn nearest(self, value: f64) -> String {
        self.show(value, f64::round)
    }

    pub(crate) fn below(self, value: f64) -> String {
        self.show(value, f64::floor)
    }

    pub(crate) fn interval(self, lower: f64, upper: f64) -> String {
        format!("{} to {}", self.below(lower), self.show(upper, f64::ceil))
    }

    fn show(self, value: f64, round: fn(f64) -> f64) -> String {
        let decimals = self.exponent - self.last;
        let shift = 10_f64.powi(decimals);
        let mantissa = round(value / 10_f64.powi(self.exponent) * shift) / shift;
        let text = format!("{mantissa:.*}", decimals as usize);
        if self.exponent == 0 || mantissa == 0.0 {
            text
        } else {
            format!("{text}e{}", self.exponent)
        }
    }
}

/// `value` to four significant digits, followed by its unit if it has one.
pub(crate) fn length(value: f64, unit: Option<&str>) -> String {
    let number = Precision::new(value, 4).nearest(value);
    unit.map_or(number.clone(), |unit| format!("{number} {unit}"))
}

/// `count` with its digits in groups of three, and a plural `noun` that is made to agree.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    let noun = match (count, noun) {
        (1, "vertices") => "vertex",
        (1, _) => noun.strip_suffix('s').unwrap_or(noun),
        _ => noun,
    };
    format!("{} {noun}", indicatif::HumanCount(count))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_round_outward_at_any_magnitude() {
        let interval = |size: f64| Precision::new(size, 3).interval(1.239 * size, 1.241 * size);
        assert_eq!(interval(1.0), "1.23 to 1.25");
        assert_eq!(interval(1e-3), "0.00123 to 0.00125");
        assert_eq!(interval(1e-20), "1.23e-20 to 1.25e-20");
        assert_eq!(interval(1e12), "1.23e12 to 1.25e12");
    }

    #[test]
    fn rounding_noise_shows_as_zero() {
        assert_eq!(Precision::of_distance(3e-8, 2.0).nearest(3e-8), "0.00000");
        let single = Precision::of_distance(2.8e-6, 0.07);
        assert_eq!(single.nearest(2.8e-6), "0.00000");
        assert_eq!(single.interval(1.5e-6, 2.8e-6), "0.00000 to 0.00001");
        assert_eq!(Precision::of_distance(2.8e-5, 0.07).nearest(2.8e-5), "0.0000280");
        assert_eq!(Precision::of_distance(0.0, 0.0).nearest(0.0), "0.0000");
    }
}
