//! SWC neuron traces: a node's number, type, x, y, z, radius and parent on each line.

use std::collections::HashMap;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_listed, check_memory};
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
    let mut family = Vec::new();
    for line in content_lines(text) {
        let [id, _, x, y, z, _, parent] = Words::of(line).take();
        let whole = |word| float(word).filter(|n| n.fract() == 0.0).map(|n| n as i64);
        let (Some(id), Some(parent)) = (whole(id), whole(parent)) else {
            return Err(Fault::expected("a node's number, type, x, y, z, radius and parent", line));
        };
        record.push_spelled([x, y, z])?;
        family.push([id, parent]);
    }
    check_memory(64 * family.len())?;
    let indices: HashMap<_, _> = family.iter().map(|&[id, _]| id).zip(0..).collect();
    let link = |(i, &[_, parent]): (usize, &[i64; 2])| Some([i, *indices.get(&parent)?]);
    record.links = family.iter().enumerate().filter_map(link).filter(|[a, b]| a != b).collect();
    Ok(record)
}

/// Points that are no tree become nodes without parents.
pub(crate) fn write(record: &Record) -> Text {
    let mut out = Text::default();
    let mut parents = vec![-1; record.len()];
    if record.links.len() < record.len() {
        record.links.iter().for_each(|&[node, parent]| parents[node] = parent as i64 + 1);
    }
    for (i, [x, y, z]) in record.positions().map(|position| position.map(Number)).enumerate() {
        writeln!(out, "{} 0 {x} {y} {z} 1 {}", i + 1, parents[i]);
    }
    out
}
