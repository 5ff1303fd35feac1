//! The flags that say which points of a file make the shape.

use clap::Args;
use gw_io::{Atoms, Chain, Format, Options, Weights};

use super::choice::one_of;
use crate::failure::{Failure, Result};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadFlags {
    /// Which atoms to take
    ///
    /// auto takes the Cα atoms of a protein, else the heavy atoms, else all atoms where fewer than
    /// four are heavy. Beside a molecule that has no Cα atoms, or where bonds count, a protein gives
    /// its heavy atoms.
    #[arg(long, value_name = "WHICH", default_value = "auto")]
    #[arg(value_parser = one_of::<Atoms>(&["auto", "all", "heavy", "ca"]))]
    atoms: Atoms,
    /// One chain of a PDB or mmCIF file, such as A or A:1-74
    ///
    /// Given twice, the first is for A and the second for B.
    #[arg(long, value_name = "ID[:FIRST-LAST]")]
    chain: Vec<Chain>,
    /// How to weight the points
    ///
    /// auto takes a weight column, area for meshes and density for maps, else equal weights.
    /// length takes half the length of a point's links: a neuron's branches, a table's rows as a
    /// closed outline, or the outline of a mask.
    #[arg(long, value_name = "HOW", default_value = "auto")]
    #[arg(value_parser = one_of::<Weights>(&["auto", "uniform", "mass", "length"]))]
    weights: Weights,
    /// Keep a map's voxels or an image's pixels above this value [default: from the file]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    threshold: Option<f64>,
    /// Replace each shape by N points of equal weight, spread evenly over it
    ///
    /// They lie on its surface, outline, branches or density, and the same input gives the same
    /// points. The bounds are then for the samples.
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    sample: Option<usize>,
    /// The coordinates of a table: columns by name, or by number from 1
    #[arg(long, value_name = "A,B[,C]", value_delimiter = ',')]
    columns: Vec<String>,
    /// The column of a table whose values name its records, or none
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
}

impl ReadFlags {
    /// The options for reading any number of files alike.
    pub(crate) fn options(&self) -> Result<Options> {
        if self.chain.len() > 1 {
            return Err(Failure::BadInput(format!(
                "--chain is given {} times; give it once, or once for each of two shapes",
                self.chain.len()
            )));
        }
        Ok(self.with_chain(self.chain.first()))
    }

    /// The options for reading A and B, which may each have a chain.
    pub(crate) fn pair_options(&self) -> Result<[Options; 2]> {
        match &self.chain[..] {
            [first, second] => Ok([first, second].map(|chain| self.with_chain(Some(chain)))),
            _ => self.options().map(|options| [options.clone(), options]),
        }
    }

    /// Refuses a chain that is given for A or B alone, if that file has none.
    pub(crate) fn check_own_chains(&self, formats: [Format; 2]) -> Result {
        let mut own = self.chain.iter().zip(formats).filter(|_| self.chain.len() == 2);
        match own.find(|(_, format)| !format.has_chains()) {
            Some((chain, format)) => Err(Failure::BadInput(format!(
                "--chain {chain} falls to a .{format} file, which has no chains; give --chain once, \
                 for the file that has"
            ))),
            None => Ok(()),
        }
    }

    fn with_chain(&self, chain: Option<&Chain>) -> Options {
        let mut options = Options::default();
        options.atoms = self.atoms;
        options.chain = chain.cloned();
        options.weights = self.weights;
        options.threshold = self.threshold;
        options.sample = self.sample;
        options.columns.clone_from(&self.columns);
        options.group.clone_from(&self.group);
        options
    }
}
