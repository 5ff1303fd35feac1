//! SWC neuron traces: a node's number, type, x, y, z, radius and parent on each line.

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_listed;
use crate::base::spelling::{Number, Text};
use crate::base::text::{Words, content_lines, float};
use crate::model::record::Record;

/// Whether the first line is the root of a tree: node 1 or 0, a type, and the parent -1.
pub(super) fn is_swc(text: &str) -> bool {
    content_lines(text).next().is_some_and(|line| {
        let [id, kind, .., parent, more] = Words::of(line).take::<8>();
        matches!(id, "0" | "1") && kind.parse::<u8>().is_ok() && parent == "-1" && more.is_empty()
    })
}

pub(super) fn parse(text: &str) -> Parsed<Record<'_>> {
    check_listed(content_lines(text))?;
    let mut record = Record::spatial("");
    for line in content_lines(text) {
        let [id, _, x, y, z, _, parent] = Words::of(line).take();
        if ![id, parent].into_iter().all(|word| float(word).is_some_and(|n| n.fract() == 0.0)) {
            return Err(Fault::expected("a node's number, type, x, y, z, radius and parent", line));
        }
        record.push_spelled([x, y, z])?;
    }
    Ok(record)
}

/// Points from another format become nodes without parents.
pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    for (i, [x, y, z]) in record.positions().map(|position| position.map(Number)).enumerate() {
        writeln!(out, "{} 0 {x} {y} {z} 1 -1", i + 1);
    }
    out
}
