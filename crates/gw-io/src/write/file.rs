//! Output files that appear whole or not at all, and never in place of an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;

use crate::base::error::Error;
use crate::input::source::{is_standard_stream, split_record};

/// Writes what `fill` writes to `path`, gzipped if that ends in `.gz`.
///
/// A file is written under another name and renamed when complete, so a failure leaves what was
/// there before. `-` is standard output; it, pipes and devices are written to directly.
pub fn write_whole(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let path = path.as_ref();
    let gzip = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let pour = |sink: &mut dyn Write| {
        let mut out = BufWriter::new(sink);
        if gzip {
            let mut encoder = BufWriter::new(GzEncoder::new(&mut out, Compression::default()));
            fill(&mut encoder)?;
            encoder.into_inner()?.finish()?;
        } else {
            fill(&mut out)?;
        }
        out.flush()
    };
    let outcome = match Target::of(path) {
        Target::Stdout => pour(&mut io::stdout().lock()),
        Target::Stream => File::options().append(true).open(path).and_then(|mut f| pour(&mut f)),
        Target::File(file) => replace(&file, pour),
    };
    outcome.map_err(|cause| Error::writing(path, cause))
}

/// Refuses, before any work is done, an output path that is one of `inputs` (named as for
/// [`read`](crate::read)), that is a folder, or whose folder does not exist.
pub fn check_output(
    path: impl AsRef<Path>,
    inputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<(), Error> {
    let path = path.as_ref();
    if path.is_dir() {
        return Err(Error::usage(path, "this is a folder; name a file to write"));
    }
    let Target::File(file) = Target::of(path) else { return Ok(()) };
    if !folder(&file).is_dir() {
        return Err(Error::usage(path, "its folder does not exist; create that first"));
    }
    let Ok(output) = Handle::from_path(&file) else { return Ok(()) };
    let is_output = |input: &Path| {
        let (input, _) = split_record(input);
        let handle = match is_standard_stream(&input) {
            true => Handle::stdin().ok(),
            // Opening a named pipe would wait for its writer.
            false => input.is_file().then(|| Handle::from_path(&input).ok()).flatten(),
        };
        handle.is_some_and(|handle| handle == output)
    };
    if inputs.into_iter().any(|input| is_output(input.as_ref())) {
        return Err(Error::usage(path, "this output file is also an input; choose another name"));
    }
    Ok(())
}

enum Target {
    Stdout,
    /// A pipe, a device or an open descriptor, which renaming would replace rather than fill.
    Stream,
    /// A regular file that need not exist yet, with symbolic links followed.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> Self {
        /// As many as Linux follows.
        const MOST_LINKS: usize = 40;
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            if ["-", "/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name)) {
                return Self::Stdout;
            }
            if path.starts_with("/dev/fd") || path.starts_with("/proc") {
                return Self::Stream;
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder(&path).join(target),
                Err(_) if path.exists() && !path.is_file() => return Self::Stream,
                Err(_) => return Self::File(path),
            }
        }
        Self::Stream
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, pour: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // Opened by hand, a temporary file gets the usual permissions rather than private ones.
    let create = |name: &Path| File::create_new(name);
    let mut draft = tempfile::Builder::new().prefix(".gw-").make_in(folder(path), create)?;
    if let Ok(old) = fs::metadata(path) {
        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    pour(draft.as_file_mut())?;
    // Otherwise a power cut could leave the new name on data that never reached the disk.
    draft.as_file().sync_data()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
