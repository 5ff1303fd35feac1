//! From what the user typed to the bytes of a file: `FILE#3`, `-`, gzip and the size limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use crate::base::error::{Fault, Parsed};
use crate::base::limits::{MAX_BYTES, check_bytes, check_memory};

/// Splits `FILE#3` into the file and the record's number, unless a file has that very name.
pub(crate) fn split_record(source: &Path) -> (PathBuf, Option<usize>) {
    let numbered = source.to_str().and_then(|text| text.rsplit_once('#'));
    match numbered.map(|(file, number)| (file, number.parse())) {
        Some((file, Ok(number))) if !source.exists() => (file.into(), Some(number)),
        _ => (source.into(), None),
    }
}

/// Whether `path` is `-`, which stands for standard input or output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The extension in lower case, not counting a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
}

/// What to call `path` in a message.
pub(crate) fn name(path: &Path) -> &Path {
    if is_standard_stream(path) { Path::new("standard input") } else { path }
}

/// The bytes of `path`, and how many there are if that is known, or else 0.
pub(crate) fn open(path: &Path) -> Parsed<(Box<dyn Read + Send + Sync>, u64)> {
    if is_standard_stream(path) {
        return Ok((Box::new(io::stdin()), 0));
    }
    let file = File::open(path).map_err(|cause| Fault::from_io("cannot open the file", cause))?;
    let metadata = file.metadata().map_err(unreadable)?;
    if metadata.is_dir() {
        return Err(Fault::new("this is a folder; name the files in it"));
    }
    Ok((Box::new(file), metadata.len()))
}

pub(crate) fn load(path: &Path) -> Parsed<Vec<u8>> {
    open(path).and_then(|(reader, size)| read_within_limit(reader, size))
}

pub(crate) const GZIP_MAGIC: &[u8] = &[0x1f, 0x8b];

pub(crate) fn damaged_gzip(cause: io::Error) -> Fault {
    Fault::from_io("the gzip data are damaged or cut short", cause).advising("fetch the file again")
}

/// Decompresses `bytes` if they are gzipped.
pub(crate) fn decompress(bytes: Vec<u8>) -> Parsed<Vec<u8>> {
    /// A larger file is measured before it is kept, so that refusing it takes little memory.
    const KEPT_UNMEASURED: u64 = 64 << 20;
    if !bytes.starts_with(GZIP_MAGIC) {
        return Ok(bytes);
    }
    let mut decoder = MultiGzDecoder::new(&bytes[..]);
    let mut plain = Vec::new();
    decoder.by_ref().take(KEPT_UNMEASURED).read_to_end(&mut plain).map_err(damaged_gzip)?;
    match measure(decoder).map_err(damaged_gzip)? {
        0 => Ok(plain),
        rest => read_within_limit(MultiGzDecoder::new(&bytes[..]), KEPT_UNMEASURED + rest),
    }
}

pub(crate) fn read_within_limit(mut reader: impl Read, expected: u64) -> Parsed<Vec<u8>> {
    check_bytes(expected)?;
    check_memory(expected as usize)?;
    let mut bytes = Vec::with_capacity(expected as usize);
    let outcome = reader.by_ref().take(MAX_BYTES + 1).read_to_end(&mut bytes);
    let mut size = bytes.len() as u64;
    if outcome.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::OutOfMemory) {
        // More memory would not help a stream that is past the limit, so say which it is.
        size += measure(reader).map_err(unreadable)?;
        check_bytes(size).and_then(|()| check_memory(size as usize))?;
    }
    check_bytes(size)?;
    outcome.map(|_| bytes).map_err(unreadable)
}

/// The bytes left in `reader`, counted up to just past the limit.
fn measure(reader: impl Read) -> io::Result<u64> {
    let mut reader = io::BufReader::with_capacity(1 << 18, reader.take(MAX_BYTES + 1));
    io::copy(&mut reader, &mut io::sink())
}

pub(crate) fn unreadable(cause: io::Error) -> Fault {
    Fault::from_io("cannot read the file", cause)
}
