//! A journal of solved pairs: a CSV file that grows by a row for each, and that a run resumes from.
//!
//! ```text
//! # gw journal, format 1
//! # settings: {"cost":"cgw","digest":"xxh3:…","length":4.5,"shapes":2}
//! # names: "first" "second"
//! i,j,distance,lower_bound,status,ot_calls,seconds,name_i,name_j
//! 0,1,0.9009,0.9001,optimal,120,0.02,"first","second"
//! ```
//!
//! A row counts once its line has ended. So whatever stops a writer (`kill -9`, a full disk) leaves
//! whole rows and at most one torn one, which readers skip and the next writer removes.
//!
//! A run with higher limits keeps the rows that are proven, and drops the others to solve them again.
//!
//! ```
//! use gw_io::journal::{Header, Journal, Row};
//!
//! # let folder = tempfile::tempdir().unwrap();
//! # let path = folder.path().join("pairs.csv");
//! let settings = std::collections::BTreeMap::from([("cost", "cgw")]);
//! let header = Header::new(vec!["first".into(), "second".into()], &settings);
//!
//! let mut journal = Journal::open(&path, &header, |_| {})?;
//! journal.append(&Row::new([0, 1], 0.9009, 0.9001, "optimal"))?;
//! journal.close()?;
//!
//! let mut distances = Vec::new();
//! let journal = Journal::open(&path, &header, |row| distances.push(row.distance))?;
//! assert!(journal.pairs().contains([0, 1]));
//! assert_eq!(distances, [0.9009]);
//! # Ok::<(), gw_io::Error>(())
//! ```

mod header;
mod pair_set;
mod reader;
mod row;
mod writer;

pub use header::Header;
pub use pair_set::PairSet;
pub use reader::{Reader, is_journal};
pub use row::Row;
pub use writer::Journal;
