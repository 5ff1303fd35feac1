//! The flags that say which points of a file make the shape.

use clap::Args;
use gw_io::{Atoms, Chain, Format, Options, Weights};

use super::one_of;
use crate::failure::{Failure, Result};

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub(crate) struct ReadFlags {
    /// Which atoms to take
    ///
    /// auto takes the Cα atoms of a protein, else the heavy atoms, else all atoms where fewer than
    /// four are heavy.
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
    #[arg(long, value_name = "HOW", default_value = "auto")]
    #[arg(value_parser = one_of::<Weights>(&["auto", "uniform", "mass"]))]
    weights: Weights,
    /// Keep a map's voxels above this density [default: mean + 1 s.d.]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    threshold: Option<f64>,
}

impl ReadFlags {
    /// The options for reading files of these `formats` all alike.
    pub(crate) fn options(&self, formats: &[Format]) -> Result<Options> {
        let options = self.unchecked_options()?;
        options.check(formats)?;
        Ok(options)
    }

    /// The same, for a caller that checks them once it knows the formats.
    pub(crate) fn unchecked_options(&self) -> Result<Options> {
        if self.chain.len() > 1 {
            return Err(Failure::BadInput(format!(
                "--chain is given {} times; give it once, or once for each of two shapes",
                self.chain.len()
            )));
        }
        Ok(self.with_chain(self.chain.first()))
    }

    /// The options for reading A and B, which may each have a chain.
    pub(crate) fn pair_options(&self, formats: [Format; 2]) -> Result<[Options; 2]> {
        let [first, second] = &self.chain[..] else {
            let options = self.options(&formats)?;
            return Ok([options.clone(), options]);
        };
        self.with_chain(None).check(&formats)?;
        for (chain, format) in [first, second].into_iter().zip(formats) {
            let mut chain_alone = Options::default();
            chain_alone.chain = Some(chain.clone());
            chain_alone.check(&[format]).map_err(|_| {
                Failure::BadInput(format!(
                    "--chain {chain} falls to a .{format} file, which has no chains; give --chain \
                     once, for the file that has"
                ))
            })?;
        }
        Ok([first, second].map(|chain| self.with_chain(Some(chain))))
    }

    fn with_chain(&self, chain: Option<&Chain>) -> Options {
        let mut options = Options::default();
        options.atoms = self.atoms;
        options.chain = chain.cloned();
        options.weights = self.weights;
        options.threshold = self.threshold;
        options
    }
}
