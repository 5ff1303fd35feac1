//! From a decoder's bytes to one number for each pixel.

use std::collections::HashMap;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{check_bytes, check_growth, check_memory};
use crate::base::scalar::{Class, Scalar};
use crate::model::image::Image;

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("cannot decode the image: {cause}; save it again, in 8 or 16 bits of grey"))
}

/// A buffer for `size` decoded bytes, within the limits.
pub(super) fn buffer(size: usize) -> Parsed<Vec<u8>> {
    check_bytes(size as u64)?;
    check_memory(size)?;
    Ok(vec![0; size])
}

/// A byte for each of the `columns` pixels of each row, which has `bits` below 8 for each.
pub(super) fn unpacked(data: &[u8], columns: usize, bits: usize) -> Parsed<Vec<u8>> {
    let rows = data.chunks((columns * bits).div_ceil(8));
    let mut pixels = buffer(rows.len().saturating_mul(columns))?;
    for (row, out) in rows.zip(pixels.chunks_mut(columns)) {
        for (k, pixel) in out.iter_mut().enumerate() {
            *pixel = row.get(k * bits / 8).map_or(0, |byte| byte << (k * bits % 8) >> (8 - bits));
        }
    }
    Ok(pixels)
}

/// An image whose pixels have several `channels`: grey or red, green and blue, and then perhaps
/// opacity. Grey stays as it is. Colours are numbered as they appear, with 0 for black and for
/// what is transparent.
pub(super) fn merged(image: Image, channels: usize) -> Parsed<Image> {
    if channels == 1 {
        return Ok(image);
    }
    let at = |n: usize, channel: usize| image.value(n * channels + channel) as u32;
    let colour = |n| if channels < 3 { [at(n, 0); 3] } else { [0, 1, 2].map(|k| at(n, k)) };
    let is_clear = |n| channels.is_multiple_of(2) && at(n, channels - 1) == 0;
    let pixels = || 0..image.len();
    let is_grey = pixels().all(|n| is_clear(n) || colour(n) == [colour(n)[0]; 3]);
    // A shape may be drawn in black on nothing.
    let black =
        u32::from(pixels().any(is_clear) && pixels().all(|n| is_clear(n) || colour(n) == [0; 3]));
    let mut numbers = HashMap::from([([0; 3], black)]);
    let mut data = buffer(4 * image.len())?;
    for (n, out) in data.as_chunks_mut().0.iter_mut().enumerate().filter(|&(n, _)| !is_clear(n)) {
        let next = numbers.len() as u32;
        let number = if is_grey {
            colour(n)[0].max(black)
        } else {
            *numbers.entry(colour(n)).or_insert(next)
        };
        *out = number.to_le_bytes();
        if !is_grey && number == next {
            check_growth(numbers.len(), 64)?;
        }
    }
    let scalar = Scalar::new(Class::Unsigned, 4, false).expect("there is such a type");
    let mut merged = Image { scalar, data, ..image };
    if !is_grey && merged.labels()?.is_none() {
        return Err(Fault::new("this is a picture in many colours, not a mask; segment it first"));
    } else if numbers.len() > 2 {
        merged.notes.push("took each colour but black as a label, numbered from the top left; for other numbers save the labels in grey".into());
    }
    Ok(merged)
}
