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
        if !(distance > 0.0 && distance < ROUNDING * scale) {
            return usual;
        }
        if distance >= 0.5 || usual.exponent > 0 {
            // A far outlier can make the scale huge, and no whole unit may pass for zero.
            return Self::new(distance, 5);
        }
        let above = (2.0 * distance).log10().floor() as i32 + 1;
        Self { last: above.clamp(usual.last, usual.exponent), ..usual }
    }

    pub(crate) fn nearest(self, value: f64) -> String {
        self.show(value, |cut| cut.first() >= Some(&b'5'))
    }

    pub(crate) fn below(self, value: f64) -> String {
        self.show(value, |_| false)
    }

    pub(crate) fn above(self, value: f64) -> String {
        self.show(value, |cut| cut.iter().any(|&digit| digit != b'0'))
    }

    pub(crate) fn interval(self, lower: f64, upper: f64) -> String {
        format!("{} to {}", self.below(lower), self.above(upper))
    }

    /// Cuts the exact decimal expansion of `value`, which is not negative, and adds one to the last
    /// digit if `carries` says so of the digits cut off. Scaling by a power of ten would round.
    fn show(self, value: f64, carries: fn(&[u8]) -> bool) -> String {
        /// Every double is a whole multiple of `2⁻¹⁰⁷⁴`, and so of `10⁻¹⁰⁷⁴`.
        const DECIMALS: i32 = 1074;
        /// Room for the largest double's 309 whole digits, a carry and the point.
        const WIDTH: usize = DECIMALS as usize + 311;
        if !value.is_finite() {
            return value.to_string();
        }
        let exact = format!("{:0WIDTH$.*}", DECIMALS as usize, value.abs());
        let mut digits = exact.replace('.', "").into_bytes();
        let cut = digits.split_off(digits.len() - (DECIMALS + self.last) as usize);
        if carries(&cut) {
            let nines = digits.iter().rev().take_while(|&&digit| digit == b'9').count();
            let raised = digits.len() - nines - 1;
            digits[raised] += 1;
            digits[raised + 1..].fill(b'0');
        }
        let digits = String::from_utf8(digits).expect("digits are ASCII");
        let (whole, decimals) =
            digits.split_at(digits.len() - (self.exponent - self.last) as usize);
        let whole = whole.trim_start_matches('0');
        let point = if decimals.is_empty() { "" } else { "." };
        let mantissa = format!("{whole:0>1}{point}{decimals}");
        if self.exponent == 0 || digits.bytes().all(|digit| digit == b'0') {
            mantissa
        } else {
            format!("{mantissa}e{}", self.exponent)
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

/// Ascending `numbers` with their runs joined, as in `0, 3-7`; only the first few if there are many.
pub(crate) fn ranges(numbers: &[usize]) -> String {
    const MOST_SHOWN: usize = 12;
    let mut runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    let shown: Vec<_> = runs.by_ref().take(MOST_SHOWN).collect();
    shown.join(", ") + if runs.next().is_some() { ", …" } else { "" }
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
    fn a_bound_next_to_a_short_decimal_stays_on_its_side() {
        for exponent in [-300, -20, -3, 0, 2, 15, 300] {
            for digits in 1..=999 {
                let round: f64 = format!("{digits}e{exponent}").parse().unwrap();
                let precision = Precision::new(round, 5);
                let [lower, upper] = [round.next_down(), round.next_up()];
                assert!(precision.below(lower).parse::<f64>().unwrap() < round);
                assert!(precision.above(upper).parse::<f64>().unwrap() > round);
            }
        }
        assert_eq!(Precision::new(1.0, 3).interval(0.5, 0.5), "0.50 to 0.50");
        assert_eq!(Precision::new(1.0, 3).interval(1e-320, 9.999), "0.00 to 10.00");
    }

    #[test]
    fn a_huge_scale_hides_no_distance() {
        assert_eq!(Precision::of_distance(1.06014, 1e9).nearest(1.06014), "1.0601");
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
