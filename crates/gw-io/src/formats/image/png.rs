//! PNG. With a palette, a pixel's number is its index.

use std::io::Cursor;

use png::Decoder;

use super::colours::{buffer, damaged, merged, unpacked};
use crate::base::error::Parsed;
use crate::base::scalar::{Class, Scalar};
use crate::model::image::Image;

pub(crate) const MAGIC: &[u8] = b"\x89PNG\r\n\x1a\n";

pub(crate) fn decode(bytes: &[u8]) -> Parsed<Image> {
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut data = buffer(reader.output_buffer_size().unwrap_or(usize::MAX))?;
    let frame = reader.next_frame(&mut data).map_err(damaged)?;
    data.truncate(frame.buffer_size());
    let (columns, bits) = (frame.width as usize, frame.bit_depth as usize);
    if bits < 8 {
        data = unpacked(&data, columns, bits)?;
    }
    let scalar = Scalar::new(Class::Unsigned, bits.div_ceil(8), true)
        .ok_or_else(|| damaged("its depth is unknown"))?;
    let mut image = Image::new([1, frame.height as usize, columns], scalar, data);
    if reader.info().animation_control.is_some_and(|animation| animation.num_frames > 1) {
        image.notes.push("took only the first frame of the animation; save a stack as TIFF".into());
    }
    merged(image, frame.color_type.samples())
}
