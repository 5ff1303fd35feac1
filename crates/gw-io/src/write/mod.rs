//! Output: moved shapes, plans and matrices, in files that appear whole or not at all.

mod file;
mod moved;
mod results;
mod spelling;

pub use file::{check_output, write_whole};
pub(crate) use moved::{Motion, moved};
pub use results::{check_matrix_output, write_matrix, write_plan};
pub(crate) use spelling::{Number, Text, csv_text, fixed};
