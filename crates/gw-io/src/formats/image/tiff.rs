//! TIFF, whose pages are the planes of one stack. With a palette, a pixel's number is its index.

use std::io::Cursor;

use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::{SampleFormat, Tag};

use super::colours::{buffer, damaged, merged, unpacked};
use crate::base::error::{Fault, Parsed};
use crate::base::limits::{MAX_BYTES, check_bytes, check_memory};
use crate::base::scalar::{Class, Scalar};
use crate::model::image::Image;

type Pages<'a> = Decoder<Cursor<&'a [u8]>>;

pub(crate) fn is_tiff(bytes: &[u8]) -> bool {
    matches!(bytes, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

fn open(bytes: &[u8]) -> Parsed<Pages<'_>> {
    let mut limits = Limits::default();
    limits.decoding_buffer_size = MAX_BYTES as usize;
    limits.intermediate_buffer_size = bytes.len().max(1 << 24);
    Ok(Decoder::new(Cursor::new(bytes)).map_err(damaged)?.with_limits(limits))
}

/// The file with each page marked as grey from black to white, if it has a palette or runs from
/// white to black. The decoder would refuse the first and invert the second, and ImageJ writes both.
fn as_stored(bytes: &[u8]) -> Parsed<Vec<u8>> {
    check_memory(bytes.len())?;
    let (mut pages, mut patched) = (open(bytes)?, bytes.to_vec());
    let spell = if bytes[0] == b'I' { u16::to_le_bytes } else { u16::to_be_bytes };
    // The bytes before the first entry, in an entry, and before its value.
    let (lead, length, value) = if bytes[2..4].contains(&43) { (8, 20, 12) } else { (2, 12, 8) };
    loop {
        let tag = Tag::PhotometricInterpretation;
        if matches!(pages.get_tag_u32(tag), Ok(0 | 3)) {
            let start = pages.ifd_pointer().map_or(0, |pointer| pointer.0 as usize + lead);
            let mut entries = patched.get_mut(start..).unwrap_or_default().chunks_exact_mut(length);
            if let Some(entry) = entries.find(|entry| entry[..2] == spell(tag.to_u16())) {
                entry[value..][..2].copy_from_slice(&spell(1));
            }
        }
        if !pages.more_images() {
            return Ok(patched);
        }
        pages.next_image().map_err(damaged)?;
    }
}

pub(crate) fn decode(bytes: &[u8]) -> Parsed<Image> {
    let bytes = as_stored(bytes)?;
    let mut pages = open(&bytes)?;
    let description = pages.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
    let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| match pages.get_tag(tag) {
        Ok(Value::Rational(pixels, units)) if pixels > 0 && units > 0 => {
            f64::from(pixels) / f64::from(units)
        }
        _ => 1.0,
    });
    let (size, colour) =
        (pages.dimensions().map_err(damaged)?, pages.colortype().map_err(damaged)?);
    let layout = pages.image_buffer_layout().map_err(damaged)?;
    let (mut data, mut planes) = (Vec::new(), 0);
    loop {
        let is_thumbnail =
            planes > 0 && pages.get_tag_u32(Tag::NewSubfileType).is_ok_and(|kind| kind & 1 == 1);
        if !is_thumbnail {
            if (pages.dimensions().map_err(damaged)?, pages.colortype().map_err(damaged)?)
                != (size, colour)
            {
                return Err(Fault::new(
                    "the pages differ in size or depth, so they are no stack; save each as a file",
                ));
            }
            let mut page = buffer(layout.complete_len)?;
            pages.read_image_bytes(&mut page).map_err(damaged)?;
            check_bytes((data.len() + page.len()) as u64)?;
            if data.capacity() < data.len() + page.len() {
                check_memory(2 * data.len() + page.len())?;
            }
            data.append(&mut page);
            planes += layout.planes;
        }
        if !pages.more_images() {
            break;
        }
        pages.next_image().map_err(damaged)?;
    }
    let ([columns, rows], bits) =
        ([size.0, size.1].map(|size| size as usize), usize::from(colour.bit_depth()));
    // Python's writers store a stack of three or four planes as the separate colours of one page.
    let channels = usize::from(colour.num_samples()) / layout.planes.max(1);
    if matches!(bits, 1 | 2 | 4) && columns * channels > 0 {
        data = unpacked(&data, columns * channels, bits)?;
    }
    let class = match layout.sample_format {
        SampleFormat::IEEEFP => Class::Float,
        SampleFormat::Int => Class::Signed,
        _ => Class::Unsigned,
    };
    let fits = |scalar: &Scalar| {
        let expected = [planes, rows, columns, channels]
            .into_iter()
            .try_fold(scalar.size(), usize::checked_mul);
        matches!(bits, 1 | 2 | 4 | 8 | 16 | 32 | 64)
            && channels <= 4
            && !data.is_empty()
            && expected == Some(data.len())
    };
    let scalar = Scalar::new(class, bits.div_ceil(8), cfg!(target_endian = "big")).filter(fits);
    let scalar = scalar
        .ok_or_else(|| damaged(format_args!("pixels of the kind {colour:?} are not read")))?;
    let mut image = Image::new([planes, rows, columns], scalar, data);
    if layout.planes > 1 && !description.contains("\"shape\"") {
        image.notes.push("took the separate colours as the planes of a stack; if they are not, save the image in grey".into());
    }
    describe(&mut image, &description, [across, down])?;
    merged(image, channels)
}

/// Takes in what ImageJ or OME-TIFF says of the planes. `resolution` is in pixels to the unit.
fn describe(image: &mut Image, description: &str, [across, down]: [f64; 2]) -> Parsed<()> {
    let number = |key: &str| {
        let rest = description.split_once(key)?.1;
        rest.split(['\n', '"'])
            .next()?
            .trim()
            .parse()
            .ok()
            .filter(|value: &f64| value.is_normal() && *value > 0.0)
    };
    let either = |imagej, ome| number(imagej).or_else(|| number(ome)).unwrap_or(1.0);
    let counts = [
        either("\nslices=", " SizeZ=\""),
        either("\nframes=", " SizeT=\""),
        either("\nchannels=", " SizeC=\""),
    ];
    let planes = image.shape[0] as f64;
    if number("\nimages=").is_some_and(|images| images > planes) {
        return Err(Fault::new("the stack has fewer pages than it counts; save it again"));
    } else if planes > 1.0 && counts.iter().filter(|&&count| count > 1.0).count() > 1 {
        return Err(Fault::new(
            "the pages run over more than one of depth, time and channel; save each time and channel as a file",
        ));
    } else if planes > 1.0 && counts[1].max(counts[2]) > 1.0 {
        image.notes.push("the file calls its pages times or channels, and they were taken as the planes of a stack; if they are not, save each as a file".into());
    }
    let [width, height] = [(" PhysicalSizeX=\"", across), (" PhysicalSizeY=\"", down)]
        .map(|(key, resolution)| number(key).unwrap_or(1.0 / resolution));
    let depth = number("\nspacing=").or_else(|| number(" PhysicalSizeZ=\"")).unwrap_or(width);
    // A resolution is a rounded fraction.
    image.spacing = [depth / width, height / width, 1.0]
        .map(|size| if (size - 1.0).abs() < 1e-4 { 1.0 } else { size });
    Ok(())
}
