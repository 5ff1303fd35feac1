//! Whether the commas and points in a table's numbers mark decimals or thousands.

use super::dialect::Dialect;
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::text::{number, thousands_mark, ungrouped};
use crate::model::record::Record;

/// What the numbers so far have shown.
#[derive(Default)]
pub(super) struct Marks<'a> {
    comma: Mark<'a>,
    point: Mark<'a>,
    /// The most digits in a number without a mark.
    whole_digits: usize,
    /// What marks thousands in a number that has only one reading.
    thousands: Option<char>,
    /// Whether that was known before the first number.
    is_settled: bool,
}

#[derive(Default)]
struct Mark<'a> {
    first: Option<&'a str>,
    /// Somewhere it stands where a thousands separator cannot.
    is_decimal: bool,
}

impl<'a> Marks<'a> {
    /// The number in `cell`; `what` names it in the error.
    pub(super) fn number(&mut self, cell: &'a str, what: &str) -> Parsed<f64> {
        match self.thousands.filter(|&mark| self.is_settled && cell.contains(mark)) {
            Some(mark) => {
                let value = ungrouped(cell, mark).and_then(|digits| digits.parse().ok());
                value.filter(|value: &f64| value.is_finite()).ok_or_else(|| {
                    let found = quoted(cell);
                    Fault::at(cell, format!("`{mark}` marks thousands elsewhere, but not in {found}; write every number alike"))
                })
            }
            None => {
                self.note(cell);
                number(cell, what)
            }
        }
    }

    /// If some number has shown what marks thousands, the marks with which to read them all again.
    pub(super) fn with_thousands(&self) -> Option<Self> {
        self.thousands.map(|mark| Self {
            thousands: Some(mark),
            is_settled: true,
            ..Self::default()
        })
    }

    fn note(&mut self, cell: &'a str) {
        let digits = cell.trim_start_matches('-').as_bytes();
        match digits.iter().position(|&byte| byte == b'.' || byte == b',') {
            Some(at) => {
                if digits.get(at + 4).is_some_and(|byte| b".,".contains(byte)) {
                    self.thousands = self.thousands.or_else(|| thousands_mark(cell));
                }
                let mark = if digits[at] == b'.' { &mut self.point } else { &mut self.comma };
                mark.first.get_or_insert(cell);
                mark.is_decimal |=
                    !(1..=3).contains(&at) || digits.len() != at + 4 || digits[0] == b'0';
            }
            None => self.whole_digits = self.whole_digits.max(digits.len()),
        }
    }

    /// A doubtful comma is an error, because programs disagree on it. A point is a decimal mark to
    /// nearly all, so it is only worth a warning, and only among whole numbers in the hundreds.
    pub(super) fn check(&self, dialect: Dialect, record: &mut Record) -> Parsed<()> {
        let doubt = |mark: &str, cell| {
            format!(
                "cannot tell whether the {mark} in {} marks decimals or thousands",
                quoted(cell)
            )
        };
        let may_group =
            !self.comma.is_decimal && self.whole_digits > 0 && dialect != Dialect::Delimited(';');
        if let Some(cell) = self.comma.first.filter(|_| self.point.first.is_some() || may_group) {
            let advice = "; write every number with a decimal point and no thousands separator";
            return Err(Fault::at(cell, doubt("comma", cell) + advice));
        }
        if let Some(cell) =
            self.point.first.filter(|_| !self.point.is_decimal && self.whole_digits == 3)
        {
            record.doubt(
                cell,
                doubt("point", cell) + "; took decimals, so remove any thousands separators",
            );
        }
        Ok(())
    }
}
