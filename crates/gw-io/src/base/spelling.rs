//! How numbers and names are spelled in output.

use std::fmt::{self, Write};

use unicode_normalization::UnicodeNormalization;

use crate::base::error::{Fault, Parsed, printable};

/// Text in memory, to which `write!` cannot fail.
#[derive(Default)]
pub(crate) struct Text(String);

impl Text {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    pub(crate) fn write_fmt(&mut self, arguments: fmt::Arguments) {
        self.0.write_fmt(arguments).expect("a String accepts any text");
    }
}

impl From<Text> for Vec<u8> {
    fn from(text: Text) -> Self {
        text.0.into_bytes()
    }
}

/// Displays the shortest text that reads back as the same number.
#[derive(Clone, Copy)]
pub(crate) struct Number(pub(crate) f64);

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = self.0 == 0.0 || (1e-5..1e16).contains(&self.0.abs());
        if plain { write!(f, "{}", self.0) } else { write!(f, "{:e}", self.0) }
    }
}

/// A coordinate in a column of fixed width.
pub(crate) fn fixed(value: f64, (width, decimals): (usize, usize)) -> Parsed<String> {
    let text = format!("{value:width$.decimals$}");
    if text.len() == width {
        return Ok(text);
    }
    Err(Fault::usage(format!(
        "the coordinate {} does not fit this format's {width} columns; write .xyz or .cif instead",
        Number(value)
    )))
}

/// What starts a formula in a spreadsheet.
const FORMULA: [char; 4] = ['=', '+', '-', '@'];

/// A name as a CSV cell that a spreadsheet shows as text: quoted where it must be, and with a `'`
/// before what would start a formula. A plain number such as `-1`, or a lone sign, is left as it is.
pub(crate) fn csv_text(name: &str) -> String {
    let mut cell: String = printable(name).collect();
    let is_harmless = cell.parse().is_ok_and(f64::is_finite) || matches!(&*cell, "+" | "-");
    if cell.trim_start().starts_with(FORMULA) && !is_harmless {
        cell.insert(0, '\'');
    }
    if cell.contains([',', ';', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// The name in a cell that has lost its outer quotes, in Unicode's composed form.
pub(crate) fn from_csv_text(cell: &str) -> String {
    let escaped = cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA));
    let name = escaped.unwrap_or(cell).replace("\"\"", "\"");
    if name.is_ascii() { name } else { name.nfc().collect() }
}
