//! Every text format, as people save it.

use crate::support::*;

type Habit = fn(&str) -> Vec<u8>;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const HABITS: [(&str, Habit); 13] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("UTF-16 BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16 unmarked", |text| utf16(text, u16::to_le_bytes)),
    ("CR LF", |text| text.replace('\n', "\r\n").into()),
    ("CR CR LF", |text| text.replace('\n', "\r\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last line end", |text| text.trim_end().into()),
    ("blank lines around", |text| format!("\n\n{text}\n\n").into()),
    ("spaces at line ends", |text| text.replace('\n', "  \n").into()),
    ("Ctrl-Z", |text| format!("{text}\u{1a}").into()),
    ("legacy comment", |text| [b"# 5 \xc5 \x85 \xe9t\xe9\n", text.as_bytes()].concat()),
    ("code fence", |text| format!("```text\n{text}```\n").into()),
];

fn text_fixtures() -> impl Iterator<Item = (String, String)> {
    let with_text = |name: String| Some((name.clone(), String::from_utf8(bytes(&name)).ok()?));
    // Only programs write these.
    let is_typed =
        |name: &String| !["gii", "gltf", "vtk", "vtp", "vtu"].iter().any(|end| name.ends_with(end));
    fixtures()
        .into_iter()
        .filter(is_typed)
        .filter_map(with_text)
        .filter(|(_, text)| !text.contains('\0'))
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for (name, text) in text_fixtures() {
        for (habit, save) in HABITS {
            assert_same(&read(&name, save(&text)), &fixture(&name), &format!("{name}: {habit}"));
        }
    }
}

#[test]
fn letter_case_changes_nothing() {
    // A table's labels are its user's own, so they keep their case.
    for (name, text) in text_fixtures().filter(|(name, _)| name != "points.csv") {
        assert_same(&read(&name.to_uppercase(), text.to_uppercase()), &fixture(&name), &name);
        assert_same(&read(&name, text.to_lowercase()), &fixture(&name), &name);
    }
}

#[test]
fn an_empty_file_is_refused_in_every_format() {
    for name in fixtures() {
        refused(&name, "", None, "empty");
        refused(&name, gzip(b""), None, "empty");
    }
}

#[test]
fn a_format_that_is_not_read_is_called_so() {
    let advice = "is not read, so convert it to one of .csv, .npy";
    refused("book.xlsx", b"PK\x03\x04\x14\x00\x06\x00", None, advice);
    refused("a.foo", "cell 1 2 3\n4 5 6 7\n8 9\n", Some(1), advice);
    refused("a.lammpstrj", "ITEM: ATOMS id x y z\n1 0.5 0 0\n", None, ".lammpstrj is not read");
    refused("a.csv", "1,2\n3,4\n5,6,7\n", Some(3), "correct the row");
}
