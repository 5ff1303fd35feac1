//! One axis: the range that it shows, and round numbers to mark it with.

/// What the user says about an axis.
#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub(crate) label: String,
    pub(crate) logarithmic: bool,
    /// Values to show even if no series reaches them.
    pub(crate) including: Vec<f64>,
    /// Names for the positions 0, 1, 2, …, in place of numbers.
    pub(crate) categories: Vec<String>,
}

/// A stretch of an axis with `low < high`; of exponents, if the axis is logarithmic.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub(crate) low: f64,
    pub(crate) high: f64,
}

impl Span {
    pub(crate) fn length(self) -> f64 {
        self.high - self.low
    }

    /// Where `position` lies, from 0 at the low end to 1 at the high end.
    pub(crate) fn share(self, position: f64) -> f64 {
        (position - self.low) / self.length()
    }

    pub(crate) fn with_length(self, length: f64) -> Self {
        let middle = self.low.midpoint(self.high);
        Self { low: middle - length / 2.0, high: middle + length / 2.0 }
    }
}

impl Axis {
    /// The place of `value` along the axis; not finite if it has none.
    pub(crate) fn position(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// The least and the greatest position among `values` and those that the axis includes.
    pub(crate) fn extent(&self, values: impl Iterator<Item = f64>) -> [f64; 2] {
        let slots = (0..self.categories.len()).flat_map(|k| [k as f64 - 0.45, k as f64 + 0.45]);
        values
            .chain(self.including.iter().copied())
            .chain(slots)
            .map(|value| self.position(value))
            .filter(|position| position.is_finite())
            .map(|position| [position; 2])
            .reduce(|[low, high], [position, _]| [low.min(position), high.max(position)])
            .unwrap_or([0.0, 1.0])
    }

    /// At most about `count` positions within `span`, with their labels.
    pub(crate) fn ticks(&self, span: Span, count: f64) -> Vec<(f64, String)> {
        if !self.categories.is_empty() {
            return (0..).map(f64::from).zip(self.categories.iter().cloned()).collect();
        }
        if !self.logarithmic {
            return round_numbers(span, count);
        }
        if span.length() < 1.0 {
            let values = Span { low: 10_f64.powf(span.low), high: 10_f64.powf(span.high) };
            let ticks = round_numbers(values, count).into_iter();
            return ticks.map(|(value, label)| (value.log10(), label)).collect();
        }
        let leading: &[u8] = if span.length() < 2.2 { &[1, 2, 5] } else { &[1] };
        let stride = (span.length() / count).ceil() as i32;
        (span.low.floor() as i32..=span.high.floor() as i32)
            .filter(|exponent| exponent % stride == 0)
            .flat_map(|exponent| leading.iter().map(move |&digit| (digit, exponent)))
            .map(|(digit, exponent)| {
                let position = f64::from(digit).log10() + f64::from(exponent);
                let plain = leading.len() > 1 && span.low > -4.0 && span.high < 5.0;
                let label = match (plain, digit) {
                    (true, _) => {
                        format!("{:.*}", (-exponent).max(0) as usize, 10_f64.powf(position))
                    }
                    (false, 1) => power_of_ten(exponent),
                    (false, _) => format!("{digit}×{}", power_of_ten(exponent)),
                };
                (position, label)
            })
            .filter(|(position, _)| (span.low..=span.high).contains(position))
            .collect()
    }
}

/// `extent` with a margin, and opened up if it is a single position.
pub(crate) fn padded([low, high]: [f64; 2]) -> Span {
    let size = low.abs().max(high.abs());
    let length = match high - low {
        length if length > 1e-12 * size => 1.1 * length,
        _ if size > 0.0 => size,
        _ => 1.0,
    };
    Span { low, high }.with_length(length)
}

/// The multiples of 1, 2 or 5 times a power of ten that lie in `span`.
pub(crate) fn round_numbers(span: Span, count: f64) -> Vec<(f64, String)> {
    let least_step = span.length() / count.max(3.0);
    if !least_step.is_normal() {
        return Vec::new();
    }
    let decade = least_step.log10().floor() as i32;
    let (digit, exponent) = [1.0, 2.0, 5.0]
        .into_iter()
        .find(|digit| digit * 10_f64.powi(decade) >= least_step)
        .map_or((1.0, decade + 1), |digit| (digit, decade));
    let step = digit * 10_f64.powi(exponent);
    let magnitude = span.low.abs().max(span.high.abs()).log10().floor() as i32;
    let label = |value: f64| {
        let decimals = |exponent: i32| (-exponent).max(0) as usize;
        let text = if (-3..6).contains(&magnitude) {
            format!("{value:.*}", decimals(exponent))
        } else if value == 0.0 {
            "0".to_owned()
        } else {
            let mantissa = value / 10_f64.powi(magnitude);
            format!("{mantissa:.*}×{}", decimals(exponent - magnitude), power_of_ten(magnitude))
        };
        text.replace('-', "−")
    };
    ((span.low / step).ceil() as i64..=(span.high / step).floor() as i64)
        .map(|multiple| multiple as f64 * step)
        .map(|value| (value, label(value)))
        .collect()
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(logarithmic: bool, low: f64, high: f64) -> String {
        let ticks = Axis { logarithmic, ..Axis::default() }.ticks(Span { low, high }, 5.0);
        ticks.into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_magnitude() {
        assert_eq!(labels(false, -0.25, 0.65), "−0.2 0.0 0.2 0.4 0.6");
        assert_eq!(labels(false, 0.0, 2.1e-9), "0 0.5×10⁻⁹ 1.0×10⁻⁹ 1.5×10⁻⁹ 2.0×10⁻⁹");
        assert_eq!(labels(true, -9.5, 0.2), "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 10⁰");
        assert_eq!(labels(true, -1.1, 0.4), "0.1 0.2 0.5 1 2");
        assert_eq!(labels(true, 1.0, 1.5), "10 15 20 25 30");
    }
}
