//! Which points of a record make the shape, and how they are weighted.

use std::fmt;
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

use crate::base::error::{Error, quoted};
use crate::model::format::Format;

/// How to turn a record into a [`Cloud`](crate::Cloud).
///
/// An option leaves alone the formats that it is not about, so that one set of options serves a
/// protein and a map. [`Options::check`] finds those that no file of a run would use. Some decide
/// what a file's records are, so open it with [`read_with`](crate::read_with).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// Which atoms of a molecule to take.
    pub atoms: Atoms,
    /// Whether [`Atoms::Auto`] passes over the Cα atoms, which have no bonds between them.
    pub bonded: bool,
    /// Which chain of a PDB or mmCIF file to take; all by default.
    pub chain: Option<Chain>,
    /// How to weight the points.
    pub weights: Weights,
    /// The density above which a map's voxels are kept; by default the mean plus one standard
    /// deviation. An image's pixels above it make one record.
    pub threshold: Option<f64>,
    /// Replace the shape by this many points of equal weight, spread evenly over its surface,
    /// outline, branches or density.
    pub sample: Option<usize>,
    /// The coordinates of a table or an array: columns by name, by number from 1, or `all`.
    pub columns: Vec<String>,
    /// The columns that become [`Cloud::features`](crate::Cloud::features), and no coordinates.
    pub features: Vec<String>,
    /// The column of a table whose values name its records, or `none`. By default a column such as
    /// `frame` or `cell_id` does.
    pub group: Option<String>,
}

impl Options {
    pub(crate) fn takes_all_columns(&self) -> bool {
        self.columns == ["all"]
    }

    /// Refuses an option that applies to none of `formats`.
    pub fn check(&self, formats: &[Format]) -> Result<(), Error> {
        let unused = |given: bool, applies: fn(Format) -> bool| {
            given && !formats.iter().any(|&format| applies(format))
        };
        let (option, files) = if unused(self.atoms != Atoms::Auto, Format::has_atoms) {
            ("--atoms", "molecules")
        } else if unused(self.chain.is_some(), Format::has_chains) {
            ("--chain", "PDB and mmCIF files")
        } else if unused(self.threshold.is_some(), Format::has_pixels) {
            ("--threshold", "density maps and images")
        } else if unused(!self.columns.is_empty(), Format::has_columns) {
            ("--columns", "tables and arrays")
        } else if unused(!self.features.is_empty(), Format::has_columns) {
            return Err(refusal(format!(
                "--features takes label, pharmacophore or sequence, or else a table's columns; {} is \
                 not one of those, and no table was given",
                quoted(&self.features[0])
            )));
        } else if unused(self.group.is_some(), |format| format == Format::Table) {
            ("--group", "tables")
        } else if unused(self.weights == Weights::Length, Format::has_links) {
            ("--weights length", "outlines, masks and branches")
        } else {
            return Ok(());
        };
        Err(refusal(format!("{option} applies only to {files}, and none was given; leave it out")))
    }
}

/// The index of the column that `name` numbers from 1, if there are so many.
pub(crate) fn column_number(name: &str, columns: usize) -> Option<usize> {
    name.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < columns)
}

/// Which atoms of a molecule to take. Waters and second alternate locations never are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Atoms {
    /// Cα atoms if there are four or more, else heavy atoms if there are four or more, else all.
    #[default]
    Auto,
    /// Hydrogens too.
    All,
    /// All but hydrogens.
    Heavy,
    /// The Cα atoms of a protein.
    Ca,
}

impl FromStr for Atoms {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let choices =
            [("auto", Self::Auto), ("all", Self::All), ("heavy", Self::Heavy), ("ca", Self::Ca)];
        choose(text, &choices)
    }
}

/// How to weight the points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Weights {
    /// A weight column, area for meshes, density for maps, else uniform.
    #[default]
    Auto,
    /// All points alike.
    Uniform,
    /// The mass of each point's element or isotope.
    Mass,
    /// Half the length of a point's links: a neuron's branches, a table's rows taken as a closed
    /// outline, or the outline of a mask.
    Length,
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        choose(
            text,
            &[
                ("auto", Self::Auto),
                ("uniform", Self::Uniform),
                ("mass", Self::Mass),
                ("length", Self::Length),
            ],
        )
    }
}

/// A chain, and optionally a range of its residue numbers: parsed from `A` or `A:1-74`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    pub(crate) id: String,
    pub(crate) residues: Option<RangeInclusive<i32>>,
}

impl FromStr for Chain {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some((id, range)) = text.split_once(':') else {
            return Ok(Self { id: text.trim().into(), residues: None });
        };
        // The first number may be negative, so the dash is not the first character.
        let dash = range.match_indices('-').map(|(at, _)| at).find(|&at| at > 0);
        let ends = dash.map(|dash| (range[..dash].parse(), range[dash + 1..].parse()));
        match ends {
            Some((Ok(first), Ok(last))) if first <= last => {
                Ok(Self { id: id.trim().into(), residues: Some(first..=last) })
            }
            _ => Err(refusal(format!(
                "expected a chain such as A or A:1-74, found {}",
                quoted(text)
            ))),
        }
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.residues {
            Some(range) => write!(f, "{}:{}-{}", self.id, range.start(), range.end()),
            None => f.write_str(&self.id),
        }
    }
}

fn choose<T: Copy>(text: &str, choices: &[(&str, T)]) -> Result<T, Error> {
    let chosen = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        refusal(format!("expected one of {}, found {}", names.join(", "), quoted(text)))
    })
}

fn refusal(message: String) -> Error {
    Error::usage(Path::new(""), message)
}
