//! NumPy's `.npz` archives. Each array gives records as a file of its own would, but for those
//! named as another's weights or faces.

use std::io::Cursor;
use std::sync::Arc;

use zip::ZipArchive;

use super::array::Array;
use super::npy::{self, Layout};
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{check_bytes, check_records};
use crate::base::text::is_one_of;
use crate::input::source::read_within_limit;
use crate::model::mesh::corner;
use crate::model::options::Options;
use crate::model::record::{Record, Support};
use crate::points::regions::{self, Region};

/// An array of points, with what belongs to it.
#[derive(Debug)]
pub(crate) struct Member {
    name: String,
    bytes: Vec<u8>,
    weights: Option<Vec<u8>>,
    faces: Option<Vec<u8>>,
    note: Option<String>,
}

pub(crate) enum Entry {
    Layer(Arc<Member>, usize),
    Region(Region),
}

/// Whether this is a zip file whose first member is an array.
pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    let Some(&[a, b]) = bytes.get(26..28).filter(|_| bytes.starts_with(b"PK\x03\x04")) else {
        return false;
    };
    bytes
        .get(30..30 + usize::from(u16::from_le_bytes([a, b])))
        .is_some_and(|name| name.ends_with(b".npy"))
}

fn unzip(bytes: &[u8]) -> Parsed<Vec<(String, Vec<u8>)>> {
    let damaged = |cause| {
        Fault::new(format!("cannot open the archive: {cause}; save it again with numpy.savez"))
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut arrays, mut total) = (Vec::new(), 0_u64);
    for index in 0..archive.len() {
        let file = archive.by_index(index).map_err(damaged)?;
        let (name, size) =
            (file.name().map_err(damaged)?.trim_end_matches(".npy").to_owned(), file.size());
        total = total.saturating_add(size);
        check_bytes(total)?;
        let content = read_within_limit(std::io::Read::take(file, size + 1), size);
        arrays.push((
            name,
            content.map_err(|fault| fault.if_input("save it again with numpy.savez"))?,
        ));
    }
    Ok(arrays)
}

pub(crate) fn split(bytes: &[u8], options: &Options) -> Parsed<Vec<Entry>> {
    let mut arrays = unzip(bytes)?;
    let rank = |bytes: &[u8]| Array::of(bytes).map_or(0, |array| array.rank);
    let has_matrix = arrays.iter().any(|(_, bytes)| rank(bytes) > 1);
    let is_alone = arrays.len() == 1;
    let mut companion = |names: &[&str]| {
        let found = arrays.iter().position(|(name, _)| is_one_of(name, names));
        Some(arrays.remove(found.filter(|_| has_matrix && !is_alone)?).1)
    };
    let (mut weights, mut faces) =
        (companion(&["weights", "weight", "mass"]), companion(&["faces", "triangles"]));
    let is_left = |(name, bytes): &mut (String, Vec<u8>)| {
        !is_alone
            && (rank(bytes) <= usize::from(has_matrix)
                || has_matrix && is_one_of(name, &["normals", "colors", "features"]))
    };
    let left: Vec<_> = arrays.extract_if(.., is_left).map(|(name, _)| quoted(&name)).collect();
    let note = (!left.is_empty())
        .then(|| format!("left out the arrays {}; save one by itself to read it", left.join(", ")));
    if arrays.len() > 1 && (weights.is_some() || faces.is_some()) {
        return Err(Fault::new(
            "cannot tell which of several arrays the weights or faces belong to; save one shape in each file",
        ));
    }
    let (mut entries, count) = (Vec::new(), arrays.len());
    for (name, bytes) in arrays {
        match npy::layout(&bytes, options)? {
            Layout::Image(mut image) => {
                image.notes.extend(note.clone());
                entries.extend(
                    regions::split(image, (count > 1).then_some(&name), options)?
                        .into_iter()
                        .map(Entry::Region),
                );
            }
            Layout::Layers(layers) => {
                let member = Arc::new(Member {
                    name,
                    bytes,
                    weights: weights.take(),
                    faces: faces.take(),
                    note: note.clone(),
                });
                entries.extend((0..layers).map(|layer| Entry::Layer(member.clone(), layer)));
            }
        }
        check_records(entries.len())?;
    }
    Ok(entries)
}

impl Member {
    pub(crate) fn parse(&self, layer: usize, options: &Options) -> Parsed<Record<'_>> {
        let mut record = Record { title: &self.name, ..npy::parse(&self.bytes, layer, options)? };
        record.notes.extend(self.note.as_deref().map(Fault::new));
        if let Some(bytes) = &self.weights {
            let weights = Array::of(bytes)?;
            let row = match weights.shape {
                [1, count, 1] if count == record.len() => {
                    Vec::from_iter((0..count).map(|i| weights.at([0, i, 0])))
                }
                [1, layers, count] if count == record.len() && layer < layers => {
                    Vec::from_iter((0..count).map(|i| weights.at([0, layer, i])))
                }
                _ => Vec::new(),
            };
            if row.is_empty() || !row.iter().all(|weight| (0.0..f64::INFINITY).contains(weight)) {
                return Err(Fault::new(
                    "expected a finite weight of zero or more for each point; correct the array of weights",
                ));
            }
            record.weights = row;
        }
        if let Some(bytes) = self.faces.as_ref().filter(|_| record.dimension <= 3) {
            let (faces, vertices) = (Array::of(bytes)?, record.len());
            let [1, count, corners @ (3..)] = faces.shape else {
                return Err(Fault::new(
                    "expected three or more vertices in each row of the faces; correct that array",
                ));
            };
            for face in 0..count {
                record
                    .faces
                    .push((0..corners).map(|k| corner(faces.at([0, face, k]), vertices)))?;
            }
            (record.support, record.noun) = (Support::Points, Some("vertices"));
        }
        Ok(record)
    }
}
