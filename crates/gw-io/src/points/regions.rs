//! The records of an image: each label's pixels, or its outline.
//!
//! A point is (row, column) or (plane, row, column), as NumPy indexes the image. That is the picture
//! as it is shown, turned by a right angle and not mirrored.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use nalgebra::Vector3;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::check_growth;
use crate::model::image::Image;
use crate::model::options::{Options, Weights};
use crate::model::record::{Record, Support};

#[derive(Debug)]
pub(crate) struct Region {
    image: Arc<Image>,
    /// `None` for the pixels above a threshold.
    label: Option<usize>,
    reach: Range<usize>,
    title: String,
    /// Whether the record goes by its label's number.
    is_numbered: bool,
}

/// `name` is the image's, if its file has others.
pub(crate) fn split(image: Image, name: Option<&str>, options: &Options) -> Parsed<Vec<Region>> {
    let labels = if options.threshold.is_none() { image.labels()? } else { None };
    let image = Arc::new(image);
    let region = |label: Option<usize>, reach, is_alone: bool| {
        let number = label.filter(|_| !is_alone).map(|label| format!("label {label}"));
        let title = Vec::from_iter(name.into_iter().chain(number.as_deref())).join(" ");
        Region { image: image.clone(), label, reach, title, is_numbered: name.is_none() }
    };
    let Some(labels) = labels else { return Ok(vec![region(None, 0..image.len(), true)]) };
    let is_alone = labels.len() == 1;
    Ok(labels
        .into_iter()
        .map(|(number, label)| region(Some(number), label.reach, is_alone))
        .collect())
}

impl Region {
    pub(crate) fn number(&self) -> Option<usize> {
        self.label.filter(|_| self.is_numbered)
    }

    pub(crate) fn record(&self, options: &Options) -> Parsed<Record<'_>> {
        let image = &*self.image;
        let is_flat = image.shape[0] == 1;
        let threshold = self
            .label
            .is_none()
            .then(|| options.threshold.unwrap_or_else(|| image.grid().usual_threshold()));
        let is_inside = |n: usize| match (self.label, threshold) {
            (Some(label), _) => image.value(n) == label as f64,
            (None, threshold) => Some(image.value(n)) > threshold,
        };
        let dimension = if is_flat { 2 } else { 3 };
        let mut record = Record {
            title: &self.title,
            dimension,
            threshold,
            axes: Some(self.axes()),
            ..Record::default()
        };
        record.notes.extend(image.notes.iter().map(Fault::new));
        let spacing = &image.spacing[3 - dimension..];
        let pixels = self.reach.clone().filter(|&n| is_inside(n));
        if options.weights != Weights::Length {
            for n in pixels {
                let index = image.index(n);
                let point =
                    index[3 - dimension..].iter().zip(spacing).map(|(&k, size)| k as f64 * size);
                record.push(point).map_err(|fault| {
                    if is_flat {
                        fault.advising("take its outline with --weights length")
                    } else {
                        fault
                    }
                })?;
            }
            let edge = |axis| Vector3::ith(axis, spacing.get(axis).copied().unwrap_or(0.0));
            record.support = Support::Cells([0, 1, 2].map(edge));
            record.noun = Some(if is_flat { "pixels" } else { "voxels" });
        } else if is_flat {
            trace(image, pixels, is_inside, &mut record)?;
            record.noun = Some("outline points");
        } else {
            return Err(Fault::usage(
                "a stack has no outline; leave out --weights length, and thin it with --sample",
            ));
        }
        if let Some(threshold) = threshold {
            if record.len() == 0 {
                return Err(Fault::usage(format!(
                    "no pixel is above the threshold {threshold}; give a lower --threshold"
                )));
            } else if options.threshold.is_none() {
                let message = format!(
                    "the image has shades, not labels, so took the pixels above {threshold}; --threshold sets that"
                );
                record.doubt("", message);
            }
        }
        let [_, rows, columns] = image.shape;
        let rim = (0..rows * columns)
            .step_by(columns)
            .chain(0..columns)
            .flat_map(|n| [n, image.len() - 1 - n]);
        if rim.into_iter().all(is_inside) && !(0..image.len()).all(is_inside) {
            record.doubt("", "this shape fills the image's border, so it may be the background; if so, make the background 0");
        }
        Ok(record)
    }

    fn axes(&self) -> String {
        let [plane, row, _] = self.image.spacing;
        let scaled = |name: &str, size: f64| {
            if size == 1.0 { name.into() } else { format!("{name} × {size:.4}") }
        };
        match self.image.shape[0] {
            1 => format!(
                "{}, column: the picture as shown, turned but not mirrored",
                scaled("row", row)
            ),
            _ => format!(
                "{}, {}, column: not mirrored if later planes are nearer the viewer",
                scaled("plane", plane),
                scaled("row", row)
            ),
        }
    }
}

/// Walks around each piece and each hole. The points lie halfway between a pixel inside and one
/// outside, where marching squares puts the level ½.
fn trace(
    image: &Image,
    pixels: impl Iterator<Item = usize>,
    is_inside: impl Fn(usize) -> bool,
    record: &mut Record,
) -> Parsed<()> {
    let [_, rows, columns] = image.shape.map(|size| size as isize);
    let holds = |[row, column]: [isize; 2]| {
        (0..rows).contains(&row)
            && (0..columns).contains(&column)
            && is_inside((row * columns + column) as usize)
    };
    let step = |from: [isize; 2], by: [isize; 2]| [from[0] + by[0], from[1] + by[1]];
    let mut seen = HashSet::new();
    for start in pixels.map(|n| [n as isize / columns, n as isize % columns]) {
        for side in
            [[-1, 0], [0, -1], [1, 0], [0, 1]].into_iter().filter(|&side| !holds(step(start, side)))
        {
            let (first, mut pixel, mut out) = (record.len(), start, side);
            while seen.insert((pixel, out)) {
                record.links.push([record.len(), record.len() + 1]);
                record.push(
                    [0, 1].map(|k| (pixel[k] as f64 + 0.5 * out[k] as f64) * image.spacing[k + 1]),
                )?;
                check_growth(seen.len(), 128)?;
                let ahead = [-out[1], out[0]];
                (pixel, out) = match step(pixel, ahead) {
                    next if !holds(next) => (pixel, ahead),
                    next if holds(step(next, out)) => (step(next, out), ahead.map(|k| -k)),
                    next => (next, out),
                };
            }
            if let Some([_, end]) = record.links.get_mut(first..).and_then(<[_]>::last_mut) {
                *end = first;
            }
        }
    }
    Ok(())
}
