//! What the lines of atoms say besides coordinates: sites, elements, and the bonds of `CONECT`.

use std::collections::{HashMap, HashSet};

use gw_chem::{Bond, Element, Order};

use crate::base::error::{Parsed, quoted};
use crate::base::limits::check_memory;
use crate::base::text::{columns, float, is_one_of};
use crate::model::atom::{Atom, Role, Site};
use crate::model::record::Record;
use crate::model::{element, residue};

/// Column 21 is blank by the standard. Force fields put a residue's fourth letter there, and large
/// entries a chain's first. These are the chains that a standard residue shows to have two letters.
pub(super) fn long_chains<'a>(lines: impl Iterator<Item = &'a str>) -> HashSet<&'a str> {
    let has_long_chain = |line: &&str| {
        !columns(line, 20..22).contains(' ')
            && residue::is_standard(columns(line, 17..20).trim())
            && !residue::is_variant(columns(line, 17..21))
    };
    lines.filter(has_long_chain).map(|line| columns(line, 20..22)).collect()
}

pub(super) fn site<'a>(line: &'a str, long_chains: &HashSet<&str>, hetero: bool) -> Site<'a> {
    let field = |range| columns(line, range).trim();
    let split = if long_chains.contains(columns(line, 20..22)) { 20 } else { 21 };
    Site {
        alternate: field(16..17),
        residue: field(17..split),
        chain: field(split..22),
        number: field(22..26),
        insertion: field(26..27),
        occupancy: float(field(54..60)),
        b_factor: float(field(60..66)).filter(|value| value.is_finite()).unwrap_or(0.0),
        hetero,
    }
}

/// An atom of a PDB file, without an element if its column has none.
pub(super) fn plain(line: &str) -> Atom<'_> {
    let symbol = columns(line, 76..78).trim();
    let mut atom =
        Atom::new(columns(line, 12..16).trim(), Element::from_symbol(symbol)).spelled(symbol);
    atom.charge = match *columns(line, 78..80).as_bytes() {
        [size @ b'1'..=b'9', b'+'] | [b'+', size @ b'1'..=b'9'] => (size - b'0') as i8,
        [size @ b'1'..=b'9', b'-'] | [b'-', size @ b'1'..=b'9'] => -((size - b'0') as i8),
        _ => 0,
    };
    if symbol == "*" {
        atom.role = Role::Dummy;
    }
    atom
}

/// An atom of a PDBQT file, whose line ends in an AutoDock type.
pub(super) fn docked(line: &str) -> Atom<'_> {
    let kind = columns(line, 76..82).trim().to_ascii_uppercase();
    let symbol = match kind.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "A" | "CG" | "GA" | "J" | "Q" => "C",
        "HD" | "HS" => "H",
        "NA" | "NS" => "N",
        "OA" | "OS" => "O",
        "SA" => "S",
        symbol => symbol,
    };
    let name = columns(line, 12..16).trim();
    // `G0` closes an opened ring, `W` is a decoy water and `TZ` a site beside zinc.
    if symbol == "G" && kind != "G" || is_one_of(symbol, &["W", "TZ", "XX"]) {
        return Atom { role: Role::Virtual, ..Atom::new(name, None) };
    }
    Atom::new(name, Element::from_symbol(symbol))
}

/// Gives the atoms that have no element one from their names, where `lines` are theirs.
///
/// By the standard a symbol ends in column 14, so `CA  ` is calcium and ` CA ` carbon. That is
/// believed in a residue that is not standard, where all names keep to it.
pub(super) fn fill_elements(record: &mut Record, lines: &[&str]) {
    let is_blank = |atom: &Atom| atom.element.is_none() && atom.role == Role::Real;
    if !record.atoms.iter().any(is_blank) {
        return;
    }
    let pads = lines.iter().any(|line| columns(line, 12..13) == " ");
    let starts_early = |line: &&&str| {
        columns(line, 12..13).starts_with(char::is_alphabetic) && columns(line, 15..16) == " "
    };
    let by_columns = |line: &str| Element::from_symbol(columns(line, 12..14));
    let (mut rest, mut guess) = (lines, None);
    for atoms in record.atoms.chunk_by_mut(|a, b| a.shares_residue(b) && a.residue() == b.residue())
    {
        let lines = rest.split_off(..atoms.len()).unwrap_or_default();
        let residue = atoms[0].residue();
        let is_known = residue::is_standard(residue) || residue::is_variant(residue);
        let is_aligned = pads
            && !is_known
            && lines.iter().filter(starts_early).all(|line| by_columns(line).is_some());
        for (atom, line) in atoms.iter_mut().zip(lines).filter(|(atom, _)| is_blank(atom)) {
            let (element, is_guess) = element::in_residue(atom.name, residue);
            let is_ion = element::named_ion(atom.name, residue).is_some();
            let aligned = by_columns(line).filter(|_| is_aligned && starts_early(&line) && !is_ion);
            *atom = Atom { element: aligned.or(element), ..atom.clone() }.spelled(atom.name);
            let is_padded = columns(line, 12..13) == " "
                || atom.name.len() == 4
                || !atom.name.starts_with(char::is_alphabetic);
            if is_guess && !is_known && (is_ion || !is_padded) {
                guess = guess.or(Some((atom.name, atom.label())));
            }
        }
    }
    if let Some((name, label)) = guess {
        let message = format!(
            "found no elements in columns 77 to 78, so took them from the names, and {} as {label}; \
             if that is wrong, add them",
            quoted(name)
        );
        record.doubt(name, message);
    }
}

/// Adds the bonds of `conects`. A bond that is listed twice or three times from one end is double
/// or triple. Most files list only those of hetero groups.
pub(super) fn connect<'a>(
    record: &mut Record,
    lines: &[&'a str],
    conects: impl Iterator<Item = &'a str>,
) -> Parsed<()> {
    let mut conects = conects.peekable();
    if conects.peek().is_none() {
        return Ok(());
    }
    check_memory(256 * lines.len())?;
    let serial = |line, field: usize| columns(line, 6 + 5 * field..11 + 5 * field).trim();
    let indices: HashMap<_, _> = lines.iter().map(|line| serial(line, 0)).zip(0_usize..).collect();
    // Serial numbers that wrap around name no one atom.
    if indices.len() < lines.len() {
        return Ok(());
    }
    let mut listed = Vec::new();
    for line in conects {
        let Some(&from) = indices.get(serial(line, 0)) else { continue };
        listed.extend(
            (1..=4)
                .filter_map(|field| indices.get(serial(line, field)))
                .map(|&to| (from.min(to), from.max(to), from)),
        );
    }
    listed.sort_unstable();
    let mut is_bonded = vec![false; record.len()];
    for same in
        listed.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter(|same| same[0].0 != same[0].1)
    {
        let order = match same.chunk_by(PartialEq::eq).map(<[_]>::len).max() {
            Some(2) => Order::Double,
            Some(3) => Order::Triple,
            _ => Order::Unknown,
        };
        let (a, b, _) = same[0];
        (is_bonded[a], is_bonded[b]) = (true, true);
        record.bonds.push(Bond::new([a, b], order));
    }
    let is_left = |(atom, is_bonded): (&Atom, bool)| !is_bonded && !atom.is_water();
    record.has_more_bonds = record.atoms.iter().zip(is_bonded).any(is_left);
    // Only a file that shows some orders shows that the other bonds are single.
    if record.bonds.iter().any(|bond| bond.order != Order::Unknown) {
        record
            .bonds
            .iter_mut()
            .filter(|bond| bond.order == Order::Unknown)
            .for_each(|bond| bond.order = Order::Single);
    }
    Ok(())
}

/// How many times `lines` list the same atoms, if more than once, and where they start again.
pub(super) fn repeats<'a>(lines: &[&'a str]) -> Option<(usize, &'a str)> {
    let [serial, identity, residue] =
        [6..11, 12..27, 17..27].map(|range| move |line: &&'a str| columns(line, range.clone()));
    let first = lines.first()?;
    let other_residue =
        lines.iter().position(|line| residue(line) != residue(first)).unwrap_or(lines.len());
    let starts_again = |&k: &usize| {
        identity(&lines[k]) == identity(first)
            && (k > other_residue || serial(&lines[k]) == serial(first))
    };
    let period = (2..=lines.len() / 2).find(starts_again)?;
    let is_periodic = lines.iter().zip(&lines[period..]).all(|(a, b)| identity(a) == identity(b));
    let is_numbered = serial(first) != serial(&lines[1]);
    (is_periodic && is_numbered).then(|| (lines.len().div_ceil(period), lines[period]))
}
