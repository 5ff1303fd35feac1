//! What kind of line a line is.

use crate::base::text::is_one_of;

/// The letters that a line starts with. A serial number in base 36 may touch the longest keywords.
fn keyword(line: &str) -> &str {
    let line = line.trim_start();
    let letters = line.bytes().take_while(u8::is_ascii_alphabetic).count();
    if letters > 6 && is_one_of(&line[..6], &["HETATM", "CONECT", "ANISOU"]) {
        &line[..6]
    } else {
        &line[..letters]
    }
}

pub(super) fn is(line: &str, keywords: &[&str]) -> bool {
    is_one_of(keyword(line), keywords)
}

pub(super) fn is_atom(line: &str) -> bool {
    is(line, &["ATOM", "HETATM"])
}
