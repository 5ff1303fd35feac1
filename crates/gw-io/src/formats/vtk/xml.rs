//! The XML formats. An array is text, or a header of sizes and then its bytes, perhaps in compressed
//! blocks. Those stand in base 64 in the element, or after all the XML.

use std::borrow::Cow;
use std::iter;

use memchr::memmem;
use roxmltree::Node;

use super::cells::{Cells, LINE, POLYGON, STRIP, not_read};
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::{check_memory, check_points};
use crate::base::packed::{base64, binary_values, children, counted, inflate, text_values, xml};
use crate::base::scalar::Scalar;
use crate::base::text::count;

struct File<'a> {
    root: Node<'a, 'a>,
    /// What follows the XML, and whether that is in base 64.
    appended: &'a [u8],
    is_encoded: bool,
}

fn short() -> Fault {
    Fault::cut_short("the end of an array", "")
}

impl File<'_> {
    fn scalar(&self, name: &str) -> Parsed<Scalar> {
        let scalar = Scalar::named(name, self.root.attribute("byte_order") == Some("BigEndian"));
        scalar.ok_or_else(|| Fault::expected("a type such as Float32", name))
    }

    fn values(&self, array: Option<Node>) -> Parsed<Vec<f64>> {
        let Some(array) = array else { return Ok(Vec::new()) };
        let attribute = |name| array.attribute(name).unwrap_or("");
        let text = array
            .children()
            .filter(Node::is_text)
            .filter_map(|node| node.text())
            .find(|text| !text.trim_ascii().is_empty());
        let stored: Cow<[u8]> = match attribute("format") {
            "binary" => base64(text.unwrap_or("").as_bytes())?.into(),
            "appended" => self.appended_at(count(attribute("offset"), "an offset")?)?,
            _ => return text_values(text.unwrap_or("")),
        };
        binary_values(&self.unpacked(&stored)?, self.scalar(attribute("type"))?)
    }

    fn appended_at(&self, offset: usize) -> Parsed<Cow<'_, [u8]>> {
        if !self.is_encoded {
            return Ok(self.appended.get(offset..).ok_or_else(short)?.into());
        }
        let offsets = self
            .root
            .descendants()
            .filter_map(|node| node.attribute("offset")?.trim().parse().ok());
        let last = || memchr::memchr(b'<', self.appended).unwrap_or(self.appended.len());
        let end = offsets.filter(|&other: &usize| other > offset).min().unwrap_or_else(last);
        Ok(base64(self.appended.get(offset..end).ok_or_else(short)?)?.into())
    }

    fn unpacked<'b>(&self, mut stored: &'b [u8]) -> Parsed<Cow<'b, [u8]>> {
        let word = self.scalar(self.root.attribute("header_type").unwrap_or("UInt32"))?;
        let sizes = |stored: &mut &[u8], count: usize| {
            let bytes = stored.split_off(..count.saturating_mul(word.size())).ok_or_else(short)?;
            binary_values(bytes, word)
        };
        match self.root.attribute("compressor") {
            None | Some("") => {
                let size = sizes(&mut stored, 1)?[0] as usize;
                Ok(stored.get(..size).ok_or_else(short)?.into())
            }
            Some("vtkZLibDataCompressor") => {
                // The number of blocks, the size of each, that of the last, and their packed sizes.
                let head = sizes(&mut stored, 3)?;
                let mut plain = Vec::new();
                for packed in sizes(&mut stored, head[0] as usize)? {
                    inflate(
                        stored.split_off(..packed as usize).ok_or_else(short)?,
                        head[1] as usize,
                        &mut plain,
                    )?;
                }
                Ok(plain.into())
            }
            Some(other) => Err(Fault::new(format!(
                "the compression {} is not read; save the file with zlib, or with none",
                quoted(other)
            ))),
        }
    }

    fn read_piece(&self, piece: Node, out: &mut Cells) -> Parsed<()> {
        let arrays = |name| children(piece, name).flat_map(|list| children(list, "DataArray"));
        let points = count(piece.attribute("NumberOfPoints").unwrap_or(""), "NumberOfPoints")?;
        check_points(points)?;
        out.add_points(&counted(self.values(arrays("Points").next())?, 3 * points)?)?;
        for (list, kind) in [
            ("Lines", Some(LINE)),
            ("Strips", Some(STRIP)),
            ("Polys", Some(POLYGON)),
            ("Cells", None),
        ] {
            let values = |name| {
                self.values(arrays(list).find(|array| array.attribute("Name") == Some(name)))
            };
            let (points, ends) = (values("connectivity")?, values("offsets")?);
            match kind {
                Some(kind) => out.add(&points, &ends, iter::repeat(kind))?,
                None => out.add(&points, &ends, values("types")?.into_iter())?,
            }
        }
        Ok(())
    }
}

pub(super) fn read(bytes: &[u8], out: &mut Cells) -> Parsed<()> {
    // Appended bytes are no XML, so the XML is closed before them.
    let (text, tag, appended): (Cow<[u8]>, &[u8], &[u8]) =
        match memmem::find(bytes, b"<AppendedData") {
            Some(at) => {
                check_memory(at)?;
                let mark = at + memchr::memchr(b'_', &bytes[at..]).ok_or_else(short)?;
                (
                    [&bytes[..at], b"</VTKFile>"].concat().into(),
                    &bytes[at..mark],
                    &bytes[mark + 1..],
                )
            }
            None => (bytes.into(), &[], &[]),
        };
    let document = xml(&text)?;
    let file = File {
        root: document.root_element(),
        appended,
        is_encoded: memmem::find(tag, b"base64").is_some(),
    };
    let dataset = file.root.attribute("type").unwrap_or("");
    if !matches!(dataset, "PolyData" | "UnstructuredGrid") {
        return Err(not_read(dataset));
    }
    children(file.root, dataset)
        .flat_map(|set| children(set, "Piece"))
        .try_for_each(|piece| file.read_piece(piece, out))
}
