//! The phrases of a configuration.

use super::signs::Signs;
use crate::molecule::Molecule;

/// How many atoms or bonds a line names.
const LISTED: usize = 12;

pub(super) const NO_HYDROGENS: &str = "Hydrogens were not compared: a molecule neither lists them nor has bond orders that settle them.";

/// The element and the atom's number, from 1: `C4`.
pub(super) fn atom(molecule: &Molecule, atom: usize) -> String {
    format!("{}{}", molecule.atoms()[atom].element.symbol(), atom + 1)
}

pub(super) fn bond(molecule: &Molecule, [a, b]: [usize; 2]) -> String {
    format!("{}={}", atom(molecule, a), atom(molecule, b))
}

pub(super) fn list(names: impl Iterator<Item = String>) -> String {
    let names: Vec<_> = names.collect();
    match names.split_at_checked(LISTED) {
        Some((shown, rest @ [_, ..])) => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

pub(super) fn counts(centres: usize, double_bonds: usize) -> String {
    let counted = |count: usize, noun: &str| match count {
        0 => format!("no {noun}"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    };
    let centres = counted(centres, "stereocentre");
    if double_bonds == 0 {
        return centres;
    }
    format!("{centres} and {}", counted(double_bonds, "stereo double bond"))
}

pub(super) fn caveats(
    molecules: [&Molecule; 2],
    signs: &Signs<'_>,
    no_centre: bool,
) -> Vec<String> {
    let named =
        |side: usize, atoms: &[usize]| list(atoms.iter().map(|&a| atom(molecules[side], a)));
    let mut caveats = Vec::new();
    if no_centre {
        caveats.push("Chiral axes and helices show only in the geometric verdict.".into());
    }
    if !signs.others.is_empty() {
        caveats.push(format!(
            "The geometry at {} is not tetrahedral, and shows only in the geometric verdict.",
            named(0, &signs.others)
        ));
    }
    if let Some(side) = (0..2).find(|&side| !signs.unmatched[side].is_empty()) {
        caveats.push(format!(
            "The configuration at {}{} was left out: an equivalent place is flat or has another bond order.",
            named(side, &signs.unmatched[side]),
            ["", " of the second molecule"][side],
        ));
    }
    caveats
}
