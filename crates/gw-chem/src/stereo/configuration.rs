//! The verdict on one molecule or two.

use std::fmt;

use serde::{Serialize, Serializer};

use super::signs::Signs;
use super::sites::Site;
use super::words;
use crate::maps::mismatch::Mismatch;
use crate::molecule::{Molecule, Order};
use crate::structure::Structure;

/// What the stereocentres and double bonds say. It prints and serialises as its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One molecule has no stereocentre, or two have neither that nor a stereo double bond.
    None,
    /// One molecule is not the same stereoisomer as its mirror image.
    Chiral,
    /// One molecule's stereocentres cancel, as in a meso form.
    Achiral,
    /// Two molecules are the same stereoisomer.
    Same,
    /// Each is the other's mirror image, and not the same.
    Enantiomers,
    /// They have the same atoms and bonds, and are neither the same nor mirror images.
    Diastereomers,
    /// They have other atoms or bonds.
    Different,
    /// The atoms can be exchanged in too many ways to search.
    Undecided,
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

impl Serialize for Kind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A [`Kind`] with its grounds. It prints as a line that starts with the kind, and a line for each
/// caveat. Atoms are those of the first molecule, counted from 0 here and from 1 in print.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Configuration {
    kind: Kind,
    stereogenic: Places,
    differing: Places,
    grounds: String,
    caveats: Vec<String>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Places {
    centres: Vec<usize>,
    double_bonds: Vec<[usize; 2]>,
}

impl Places {
    fn of(sites: &[&Site]) -> Self {
        let (centres, double_bonds): (Vec<_>, _) =
            sites.iter().map(|site| site.atoms()).partition(|[a, b]| a == b);
        Self { centres: centres.into_iter().map(|[atom, _]| atom).collect(), double_bonds }
    }

    fn counted(&self) -> String {
        words::counts(self.centres.len(), self.double_bonds.len())
    }

    fn named(&self, molecule: &Molecule) -> String {
        let atoms = self.centres.iter().map(|&atom| words::atom(molecule, atom));
        words::list(atoms.chain(self.double_bonds.iter().map(|&ends| words::bond(molecule, ends))))
    }
}

impl Configuration {
    /// Whether a molecule is chiral in every conformer. Its coordinates must be in 3D.
    pub fn of(molecule: &Molecule) -> Self {
        Self::one(molecule).unwrap_or_else(Self::unmapped)
    }

    /// How two molecules are related, in any conformers and atom orders.
    pub fn between(first: &Molecule, second: &Molecule) -> Self {
        Self::two([first, second]).unwrap_or_else(Self::unmapped)
    }

    /// The verdict.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The stereocentres.
    pub fn centres(&self) -> &[usize] {
        &self.stereogenic.centres
    }

    /// The double bonds that can be cis or trans.
    pub fn double_bonds(&self) -> &[[usize; 2]] {
        &self.stereogenic.double_bonds
    }

    /// The centres that differ in the second molecule, under a map with the fewest differences.
    pub fn differing_centres(&self) -> &[usize] {
        &self.differing.centres
    }

    /// The double bonds that differ under that map.
    pub fn differing_double_bonds(&self) -> &[[usize; 2]] {
        &self.differing.double_bonds
    }

    /// What the verdict does not cover.
    pub fn caveats(&self) -> &[String] {
        &self.caveats
    }

    fn one(molecule: &Molecule) -> Result<Self, Mismatch> {
        let structure = Structure::of(molecule);
        let signs = Signs::new([&structure; 2], knows_hydrogens(&structure))?;
        let stereogenic = Places::of(&signs.stereogenic(0)?);
        let mut grounds = stereogenic.counted();
        if stereogenic != Places::default() {
            grounds += &format!(" ({})", stereogenic.named(molecule));
        }
        let kind = if !signs.differing(true)?.is_empty() {
            Kind::Chiral
        } else if stereogenic.centres.is_empty() {
            Kind::None
        } else {
            grounds += "; the mirror image is the same stereoisomer";
            Kind::Achiral
        };
        let caveats = words::caveats([molecule; 2], &signs, stereogenic.centres.is_empty());
        Ok(Self { kind, stereogenic, differing: Places::default(), grounds, caveats })
    }

    fn two(molecules: [&Molecule; 2]) -> Result<Self, Mismatch> {
        let structures = molecules.map(Structure::of);
        let hydrogens = structures.iter().all(knows_hydrogens);
        let signs = Signs::new(structures.each_ref(), hydrogens)?;
        let stereogenic = Places::of(&signs.stereogenic(0)?);
        let differing = Places::of(&signs.differing(false)?);
        let (counted, named) = (stereogenic.counted(), differing.named(molecules[0]));
        let (kind, grounds) = if differing != Places::default() {
            let is_mirrored = signs.differing(true)?.is_empty();
            let kind = if is_mirrored { Kind::Enantiomers } else { Kind::Diastereomers };
            (kind, format!("{counted}; they differ at {named}"))
        } else if stereogenic == Places::default() {
            (
                Kind::None,
                "the same atoms and bonds, with no stereocentre or stereo double bond".into(),
            )
        } else {
            (Kind::Same, format!("the same stereoisomer; {counted}, and none differs"))
        };
        let mut caveats = words::caveats(molecules, &signs, stereogenic.centres.is_empty());
        caveats.extend((!hydrogens).then(|| words::NO_HYDROGENS.into()));
        Ok(Self { kind, stereogenic, differing, grounds, caveats })
    }

    fn unmapped(mismatch: Mismatch) -> Self {
        let kind =
            if mismatch == Mismatch::TooSymmetric { Kind::Undecided } else { Kind::Different };
        let (stereogenic, differing, caveats) = Default::default();
        Self { kind, stereogenic, differing, grounds: mismatch.to_string(), caveats }
    }
}

impl fmt::Display for Configuration {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.kind, self.grounds)?;
        self.caveats.iter().try_for_each(|caveat| write!(formatter, "\n{caveat}"))
    }
}

/// Whether the hydrogens are listed, or follow from the orders. An aromatic N may or may not have one.
fn knows_hydrogens(s: &Structure<'_>) -> bool {
    let is_open = |atom: usize| {
        s.symbol(atom) != "C"
            && s.neighbours[atom].len() <= 2
            && s.bonds(atom).any(|(_, order)| order == Order::Aromatic)
    };
    let takes_none = || (0..s.atoms.len()).all(|atom| s.implied_hydrogens(atom) == 0);
    s.lists_hydrogens || !(0..s.atoms.len()).any(is_open) && (!s.is_guessed || takes_none())
}
