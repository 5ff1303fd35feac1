//! Atoms, their places in a macromolecule, and the bonds between them.

use std::collections::HashMap;

use super::element::Element;
use crate::base::error::{Fault, Parsed};
use crate::base::text::{columns, is_one_of};

#[derive(Debug)]
pub(crate) struct Atom<'a> {
    pub(crate) name: &'a str,
    pub(crate) element: Option<Element>,
    pub(crate) site: Option<Box<Site<'a>>>,
}

/// An atom's place in a macromolecule.
#[derive(Debug, Default)]
pub(crate) struct Site<'a> {
    pub(crate) chain: &'a str,
    pub(crate) residue: &'a str,
    pub(crate) number: &'a str,
    pub(crate) insertion: &'a str,
    pub(crate) alternate: &'a str,
    pub(crate) occupancy: Option<f64>,
    pub(crate) hetero: bool,
}

/// Where an atom without a site is written, in formats that need one.
pub(crate) const UNKNOWN_LIGAND: Site = Site {
    chain: "A",
    residue: "UNL",
    number: "1",
    insertion: "",
    alternate: "",
    occupancy: None,
    hetero: true,
};

impl Site<'_> {
    /// The element of an atom here that has only a name. `CA` is a carbon and `HG` a hydrogen,
    /// unless they are a residue of their own; `FE` and `CL1` are what they seem.
    pub(crate) fn element_of(&self, name: &str) -> Option<Element> {
        let pair = columns(name, 0..2);
        let is_ion =
            is_one_of(name, &[self.residue, self.residue.trim_end_matches(['2', '3', '+'])]);
        let is_organic = is_one_of(columns(name, 0..1), &["C", "H", "D", "N", "O", "P", "S"])
            && !is_one_of(pair, &["Cl", "Se", "Si"]);
        let symbol = Element::from_symbol(pair).filter(|_| is_ion || !is_organic);
        symbol.or_else(|| Element::from_initial(name))
    }

    pub(crate) fn group(&self) -> &'static str {
        if self.hetero { "HETATM" } else { "ATOM" }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bond {
    pub(crate) atoms: [usize; 2],
    /// As in a molfile: 1 to 3, or 4 for aromatic.
    pub(crate) order: u8,
}

impl Bond {
    /// `order` is spelled as in a molfile or in MOL2.
    pub(crate) fn new(atoms: [usize; 2], order: &str) -> Self {
        let aromatic = order.eq_ignore_ascii_case("ar");
        Self { atoms, order: if aromatic { 4 } else { order.trim().parse().unwrap_or(1) } }
    }

    /// A bond between the atoms that a file calls `ids`.
    pub(crate) fn between(
        ids: [&str; 2],
        indices: &HashMap<&str, usize>,
        order: &str,
    ) -> Parsed<Self> {
        let [a, b] =
            ids.map(|id| indices.get(id).ok_or_else(|| Fault::expected("an atom's number", id)));
        Ok(Self::new([*a?, *b?], order))
    }

    /// The two atoms, counted from 1.
    pub(crate) fn numbers(&self) -> [usize; 2] {
        self.atoms.map(|atom| atom + 1)
    }
}

impl<'a> Atom<'a> {
    pub(crate) fn new(name: &'a str, element: Option<Element>) -> Self {
        Self { name, element, site: None }
    }

    pub(crate) fn at(self, site: Site<'a>) -> Self {
        Self { site: Some(Box::new(site)), ..self }
    }

    pub(crate) fn label(&self) -> &'a str {
        self.element.map_or(self.name, |element| element.symbol())
    }

    /// Whether this is a lone pair or a dummy, which MOL2 files list among the atoms.
    pub(crate) fn is_placeholder(&self) -> bool {
        self.element.is_none() && is_one_of(self.name, &["LP", "Du"])
    }

    pub(crate) fn is_water(&self) -> bool {
        let names =
            ["HOH", "DOD", "WAT", "H2O", "SOL", "SPC", "TIP", "TIP3", "TIP4", "TIP5", "T3P", "T4P"];
        self.site.as_ref().is_some_and(|site| is_one_of(site.residue, &names))
    }
}
