//! Output files as a set: checked before the work, and written so that one failure costs no other.

use std::path::{self, Path, PathBuf};

use crate::failure::{Failure, Result};

/// The flags that name an output file, each with the file if it was given.
pub(crate) type Outputs<'a> = [(&'static str, Option<&'a Path>)];

/// Refuses an output that is one of the `sources`, cannot be made, or is named by two flags.
pub(crate) fn check_files(outputs: &Outputs, json: bool, sources: &[&Path]) -> Result {
    let mut taken = Vec::from_iter(json.then(|| ("--json", place(Path::new("-")))));
    for &(flag, path) in outputs {
        let Some(path) = path else { continue };
        gw_io::check_output(path, sources)?;
        let place = place(path);
        if let Some((other, _)) = taken.iter().find(|(_, taken)| *taken == place) {
            return Err(Failure::BadInput(format!(
                "{other} and {flag} both write to {}; give each its own file",
                path.display()
            )));
        }
        taken.push((flag, place));
    }
    Ok(())
}

/// What to report of several outputs. A closed pipe does not hide a real failure.
pub(crate) fn first_failure(outcomes: impl IntoIterator<Item = Option<Result>>) -> Result {
    let failed = |outcome: &Result| !matches!(outcome, Ok(()) | Err(Failure::ClosedPipe));
    outcomes.into_iter().flatten().find(failed).unwrap_or(Ok(()))
}

/// One name for all the ways to spell the path of a file that need not exist yet.
pub(crate) fn place(path: &Path) -> PathBuf {
    let in_real_folder = || {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize()
        .ok()
        .filter(|file| file.is_file())
        .or_else(in_real_folder)
        .unwrap_or_else(|| path.into())
}
