//! Atoms, their places in a macromolecule, and the bonds between them.

use std::borrow::Cow;
use std::collections::HashMap;

use gw_chem::{Bond, Element, Order};

use super::{element, residue};
use crate::base::error::{Fault, Parsed};
use crate::base::text::is_one_of;

#[derive(Clone, Debug)]
pub(crate) struct Atom<'a> {
    pub(crate) name: &'a str,
    pub(crate) element: Option<Element>,
    pub(crate) isotope: Option<u16>,
    pub(crate) charge: i8,
    pub(crate) role: Role,
    pub(crate) site: Option<Box<Site<'a>>>,
}

/// Files list more than atoms among their atoms. Only a real one is a point of the shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Real,
    /// Stands for a group that is not drawn, as `R` and `*` do.
    Dummy,
    /// A program's own device, such as a lone pair.
    Virtual,
}

impl<'a> Atom<'a> {
    pub(crate) fn new(name: &'a str, element: Option<Element>) -> Self {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '#');
        let role = match element {
            None if is_one_of(stem, &["LP", "Tv"]) => Role::Virtual,
            None if is_one_of(stem, &["Du", "R", "*"]) => Role::Dummy,
            _ => Role::Real,
        };
        Self { name, element, isotope: None, charge: 0, role, site: None }
    }

    /// The same atom, with the isotope that its `symbol` shows if that is `D` or `T`.
    pub(crate) fn spelled(self, symbol: &str) -> Self {
        Self { isotope: element::hydrogen_isotope(symbol).filter(|_| self.is_hydrogen()), ..self }
    }

    pub(crate) fn at(self, site: Site<'a>) -> Self {
        Self { site: Some(Box::new(site)), ..self }
    }

    pub(crate) fn is_hydrogen(&self) -> bool {
        self.element == Some(Element::HYDROGEN)
    }

    pub(crate) fn shares_residue(&self, other: &Self) -> bool {
        self.site.as_deref().map(Site::place) == other.site.as_deref().map(Site::place)
    }

    pub(crate) fn residue(&self) -> &'a str {
        self.site.as_ref().map_or("", |site| site.residue)
    }

    pub(crate) fn is_water(&self) -> bool {
        residue::is_water(self.residue())
    }

    pub(crate) fn placed(&self, position: [f64; 3]) -> gw_chem::Atom {
        let atom = gw_chem::Atom::new(self.element.unwrap_or(Element::DUMMY), position);
        atom.with_isotope(self.isotope).with_charge(self.charge)
    }

    /// The element and isotope, or else the name.
    pub(crate) fn label(&self) -> Cow<'a, str> {
        if self.element.is_some() { self.placed([0.0; 3]).label() } else { self.name.into() }
    }
}

/// An atom's place in a macromolecule.
#[derive(Clone, Debug, Default)]
pub(crate) struct Site<'a> {
    pub(crate) chain: &'a str,
    pub(crate) residue: &'a str,
    pub(crate) number: &'a str,
    pub(crate) insertion: &'a str,
    pub(crate) alternate: &'a str,
    pub(crate) occupancy: Option<f64>,
    pub(crate) b_factor: f64,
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
    b_factor: 0.0,
    hetero: true,
};

impl<'a> Site<'a> {
    /// What tells one residue from the next.
    pub(crate) fn place(&self) -> [&'a str; 3] {
        [self.chain, self.number, self.insertion]
    }

    /// The residue's number. Past 9999 a PDB file counts on in base 36, from `A000`.
    pub(crate) fn sequence(&self) -> Option<i32> {
        const LETTER: i32 = 36 * 36 * 36;
        let hybrid = || {
            let offset = match self.number.as_bytes() {
                [b'A'..=b'Z', _, _, _] => -10 * LETTER,
                [b'a'..=b'z', _, _, _] => 16 * LETTER,
                _ => return None,
            };
            Some(i32::from_str_radix(self.number, 36).ok()? + offset + 10_000)
        };
        self.number.parse().ok().or_else(hybrid)
    }

    pub(crate) fn group(&self) -> &'static str {
        if self.hetero { "HETATM" } else { "ATOM" }
    }
}

/// A bond's order as a molfile, a MOL2 file or a ligand dictionary spells it.
pub(crate) fn order(word: &str) -> Order {
    const SPELLINGS: [(Order, &[&str]); 4] = [
        (Order::Single, &["1", "am", "sing", "single"]),
        (Order::Double, &["2", "doub", "double"]),
        (Order::Triple, &["3", "trip", "triple"]),
        (Order::Aromatic, &["4", "ar", "arom", "aromatic", "delo", "deloc"]),
    ];
    let found = SPELLINGS.iter().find(|(_, words)| is_one_of(word.trim(), words));
    found.map_or(Order::Unknown, |&(order, _)| order)
}

/// How many pairs of electrons a bond surely has.
pub(crate) fn multiplicity(order: Order) -> usize {
    match order {
        Order::Double => 2,
        Order::Triple => 3,
        _ => 1,
    }
}

/// A bond between the atoms that a file calls `ids`.
pub(crate) fn bond(ids: [&str; 2], indices: &HashMap<&str, usize>, kind: &str) -> Parsed<Bond> {
    let [a, b] =
        ids.map(|id| indices.get(id).ok_or_else(|| Fault::expected("an atom's number", id)));
    Ok(Bond::new([*a?, *b?], order(kind)))
}
