//! An atom, and the label that names its element and isotope.

use std::borrow::Cow;

use nalgebra::Vector3;

use crate::element::Element;

/// An atom in space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom {
    /// Its element.
    pub element: Element,
    /// Its mass number, or `None` for the natural mixture.
    pub isotope: Option<u16>,
    /// Its formal charge.
    pub charge: i8,
    /// Where it is, in Å.
    pub position: [f64; 3],
}

impl Atom {
    /// A neutral atom of natural abundance.
    pub fn new(element: Element, position: [f64; 3]) -> Self {
        Self { element, isotope: None, charge: 0, position }
    }

    /// The same atom with this mass number.
    #[must_use]
    pub fn with_isotope(self, isotope: Option<u16>) -> Self {
        Self { isotope, ..self }
    }

    /// The same atom with this formal charge.
    #[must_use]
    pub fn with_charge(self, charge: i8) -> Self {
        Self { charge, ..self }
    }

    /// The neutral atom that has this [`label`](Self::label), in any letter case.
    pub fn from_label(label: &str, position: [f64; 3]) -> Option<Self> {
        let symbol = label.trim_start_matches(|c: char| c.is_ascii_digit());
        let isotope = match label.split_at(label.len() - symbol.len()) {
            ("", "D" | "d") => Some(2),
            ("", "T" | "t") => Some(3),
            ("", _) => None,
            (digits, _) => Some(digits.parse().ok()?),
        };
        let element = if symbol == "*" { Element::DUMMY } else { Element::from_symbol(symbol)? };
        Some(Self::new(element, position).with_isotope(isotope))
    }

    /// The element and isotope in a word: `C`, `13C`, `H`, `D`, `T`.
    pub fn label(&self) -> Cow<'static, str> {
        match (self.element, self.isotope) {
            (_, None) | (Element::HYDROGEN, Some(1)) => self.element.symbol().into(),
            (Element::HYDROGEN, Some(2)) => "D".into(),
            (Element::HYDROGEN, Some(3)) => "T".into(),
            (_, Some(mass_number)) => format!("{mass_number}{}", self.element.symbol()).into(),
        }
    }

    /// The mass of its isotope, or else its element's standard atomic weight.
    pub fn mass(&self) -> f64 {
        self.isotope.map_or(self.element.mass(), |isotope| self.element.isotope_mass(isotope))
    }

    /// The vector from this atom to another.
    pub(crate) fn towards(&self, other: &Self) -> Vector3<f64> {
        Vector3::from(other.position) - Vector3::from(self.position)
    }
}
