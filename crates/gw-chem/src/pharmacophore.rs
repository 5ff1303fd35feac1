//! Six flags for each atom, which say how it can bind.
//!
//! The rules look at groups rather than at protonation, so that an acid and its anion, or an amine
//! and its cation, get the same flags, as they would in water.

use crate::molecule::{Molecule, Order};
use crate::structure::Structure;

/// The names of the flags of [`Molecule::pharmacophore`], in order.
pub const PHARMACOPHORE: [&str; 6] =
    ["donor", "acceptor", "anion", "cation", "aromatic", "hydrophobe"];

impl Molecule {
    /// For each atom the flags of [`PHARMACOPHORE`], each 0 or 1. A hydrogen has none.
    ///
    /// | flag | atoms |
    /// |---|---|
    /// | donor | N or O with a hydrogen, unless an anion; amines |
    /// | acceptor | O; N with at most two neighbours, hydrogens counted, unless a cation |
    /// | anion | the end O of carboxylic, sulfur and phosphorus acids; a tetrazole's N; charge below 0 |
    /// | cation | N of aliphatic amines, amidines and guanidines; charge above 0 |
    /// | aromatic | in a ring of 5 or 6 conjugated atoms |
    /// | hydrophobe | C or S not bonded to N, O or P; a halogen on carbon |
    ///
    /// A charge next to an opposite one, as in a nitro group, does not count.
    pub fn pharmacophore(&self) -> Vec<[f64; 6]> {
        let structure = Structure::of(self);
        let rules = Rules { aromatic: aromatic(&structure), structure };
        (0..self.atoms().len()).map(|atom| rules.flags(atom).map(f64::from)).collect()
    }
}

struct Rules<'a> {
    structure: Structure<'a>,
    aromatic: Vec<bool>,
}

impl Rules<'_> {
    fn flags(&self, atom: usize) -> [bool; 6] {
        let s = &self.structure;
        let (symbol, hydrogens) = (s.symbol(atom), s.hydrogens(atom));
        if symbol == "H" {
            return [false; 6];
        }
        let charge = s.atoms[atom].charge.signum();
        let is_offset = s.heavy(atom).any(|near| s.atoms[near].charge.signum() == -charge);
        let charge = if is_offset { 0 } else { charge };
        let is_amine = self.is_amine(atom);
        let anion = charge < 0 || self.is_acid(atom) || self.is_tetrazole(atom);
        let cation = charge > 0 || is_amine || self.is_amidine(atom);

        let is_polar = matches!(symbol, "N" | "O");
        let degree = s.heavy(atom).count();
        let donor = is_polar && !anion && (hydrogens > 0 || is_amine && degree < 4);
        let acceptor = symbol == "O" || is_polar && !cation && (anion || degree + hydrogens <= 2);
        let hydrophobe = match symbol {
            "C" | "S" => !s.heavy(atom).any(|near| matches!(s.symbol(near), "N" | "O" | "P")),
            "F" | "Cl" | "Br" | "I" => s.heavy(atom).any(|near| s.symbol(near) == "C"),
            _ => false,
        };
        [donor, acceptor, anion, cation, self.aromatic[atom], hydrophobe]
    }

    fn is_acid(&self, atom: usize) -> bool {
        let s = &self.structure;
        let is_end = |atom: usize| s.symbol(atom) == "O" && s.heavy(atom).count() == 1;
        let is_acidic = |centre: usize| {
            let ends = s.heavy(centre).filter(|&near| is_end(near)).count();
            match s.symbol(centre) {
                "C" => ends >= 2 && s.is_unsaturated(centre),
                "P" => ends >= 2,
                "S" => ends >= 2 && s.heavy(centre).count() == ends + 1,
                _ => false,
            }
        };
        is_end(atom) && s.heavy(atom).any(is_acidic)
    }

    /// Whether this is one of four nitrogens that bear nothing, in a ring of five.
    fn is_tetrazole(&self, atom: usize) -> bool {
        let s = &self.structure;
        let is_bare = |atom: usize| s.symbol(atom) == "N" && s.heavy(atom).count() == 2;
        let has_four = |ring: &[usize]| ring.iter().filter(|&&atom| is_bare(atom)).count() == 4;
        is_bare(atom) && s.closes_ring(&mut vec![atom], 5, &|atom| self.aromatic[atom], &has_four)
    }

    fn is_amine(&self, atom: usize) -> bool {
        let s = &self.structure;
        s.symbol(atom) == "N"
            && s.heavy(atom).all(|near| s.symbol(near) == "C" && !s.is_unsaturated(near))
    }

    /// Whether this is a nitrogen of an amidine or guanidine that no O, S or other N makes weak.
    fn is_amidine(&self, atom: usize) -> bool {
        let s = &self.structure;
        let is_plain = |carbon: usize| {
            s.symbol(carbon) == "C"
                && s.heavy(carbon).all(|near| matches!(s.symbol(near), "C" | "N"))
        };
        let is_basic =
            |n: usize| s.symbol(n) == "N" && !self.aromatic[n] && s.heavy(n).all(is_plain);
        let is_centre = |carbon: usize| {
            let nitrogens = || s.bonds(carbon).filter(|&(near, _)| s.symbol(near) == "N");
            nitrogens().count() >= 2
                && nitrogens().all(|(near, _)| is_basic(near))
                && nitrogens().any(|(_, order)| matches!(order, Order::Double | Order::Aromatic))
        };
        is_basic(atom) && s.heavy(atom).any(is_centre)
    }
}

/// For each atom, whether it lies in a ring of five or six atoms that all have a π bond or a lone
/// pair, with six π electrons and a π bond within it.
fn aromatic(s: &Structure<'_>) -> Vec<bool> {
    let all = || 0..s.atoms.len();
    let unsaturated: Vec<bool> = all().map(|atom| s.is_unsaturated(atom)).collect();
    let has_lone_pair = |atom: usize| matches!(s.symbol(atom), "N" | "O" | "S" | "Se");
    let is_conjugated =
        |atom: usize| s.neighbours[atom].len() <= 3 && (unsaturated[atom] || has_lone_pair(atom));
    let is_carbonyl = |atom: usize| {
        s.bonds(atom)
            .any(|(near, order)| order == Order::Double && matches!(s.symbol(near), "O" | "S"))
    };
    let electrons = |&atom: &usize| match unsaturated[atom] {
        true => usize::from(!is_carbonyl(atom)),
        false => 2,
    };
    // A guessed or fused ring may have a lone pair too many, so six is only the least.
    let is_aromatic = |ring: &[usize]| {
        ring.len() >= 5
            && ring.iter().map(electrons).sum::<usize>() >= 6
            && ring.iter().filter(|&atom| electrons(atom) == 1).count() >= 2
    };
    let in_ring = |atom| s.closes_ring(&mut vec![atom], 6, &is_conjugated, &is_aromatic);
    all().map(|atom| is_conjugated(atom) && in_ring(atom)).collect()
}
