//! Telling an atom's element from what a file calls it.

use gw_chem::Element;

use crate::base::text::{columns, is_one_of};

/// From an atomic number, a symbol, or a name that starts with a symbol: `C12`, `Fe3+`, `OW`.
pub(crate) fn from_name(name: &str) -> Option<Element> {
    if let Ok(number) = name.parse() {
        return Element::from_number(number);
    }
    let letters = name.split(|c: char| !c.is_ascii_alphabetic()).next()?;
    let capitals = letters.bytes().all(|letter| letter.is_ascii_uppercase());
    Element::from_symbol(letters).or_else(|| from_initial(letters).filter(|_| capitals))
}

/// From the first letter of a name such as `CA` or `1HB`.
fn from_initial(name: &str) -> Option<Element> {
    Element::from_symbol(name.trim_start_matches(|c: char| !c.is_ascii_alphabetic()).get(..1)?)
}

/// The mass number that `D`, `T` or a name such as `D2` stands for, if the atom is a hydrogen.
pub(crate) fn hydrogen_isotope(name: &str) -> Option<u16> {
    match name.as_bytes().first()?.to_ascii_uppercase() {
        b'D' => Some(2),
        b'T' => Some(3),
        _ => None,
    }
}

fn is_ion(name: &str, residue: &str) -> bool {
    stem(name).eq_ignore_ascii_case(stem(residue)) || residue.eq_ignore_ascii_case("ION")
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(['2', '3', '+', '-'])
}

/// The element of an ion that has one of CHARMM's names.
pub(crate) fn named_ion(name: &str, residue: &str) -> Option<Element> {
    const IONS: [(&str, &str); 8] = [
        ("LIT", "Li"),
        ("SOD", "Na"),
        ("POT", "K"),
        ("RUB", "Rb"),
        ("CES", "Cs"),
        ("CAL", "Ca"),
        ("BAR", "Ba"),
        ("CLA", "Cl"),
    ];
    let (_, symbol) = IONS.iter().find(|(ion, _)| name.eq_ignore_ascii_case(ion))?;
    Element::from_symbol(symbol).filter(|_| is_ion(name, residue))
}

/// The element of an atom that has only a `name` and a `residue`, and whether that is a guess.
///
/// `CA` is a carbon and `HG` a hydrogen, unless they are a residue of their own; `FE` and `CL1`
/// are what they seem.
pub(crate) fn in_residue(name: &str, residue: &str) -> (Option<Element>, bool) {
    if let Some(element) = named_ion(name, residue) {
        return (Some(element), true);
    }
    let letters = name.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
    if let Some(element) =
        Element::from_symbol(letters).filter(|element| element.symbol() == letters)
    {
        return (Some(element), false);
    }
    if let Some(element) = Element::from_symbol(stem(name)).filter(|_| is_ion(name, residue)) {
        return (Some(element), false);
    }
    let (pair, initial) = (Element::from_symbol(columns(name, 0..2)), from_initial(name));
    let is_organic = is_one_of(columns(name, 0..1), &["C", "H", "D", "N", "O", "P", "S"])
        && !is_one_of(columns(name, 0..2), &["Cl", "Se", "Si"]);
    let has_two_readings = pair.is_some() && pair != initial && is_organic;
    (pair.filter(|_| !is_organic).or(initial), has_two_readings)
}
