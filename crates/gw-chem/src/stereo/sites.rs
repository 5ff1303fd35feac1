//! The places where a molecule may hold a configuration, each with the sign of this geometry.
//!
//! Plain hydrogens are counted on their atoms and are no ligands, so it does not matter whether the
//! source lists them. Whether a site's ligands really differ is decided later, by the maps.

use crate::element::Element;
use crate::molecule::Order;
use crate::structure::Structure;

/// Rings from this size on can hold a trans double bond.
const TRANS_RING: usize = 8;
/// A bridgehead among rings up to this size cannot turn inside out.
const CAGE_RING: usize = 8;
/// A double bond whose torsion has a smaller cosine, within 12° of square, is neither cis nor trans.
const SQUARE: f64 = 0.2;
/// Four unit bonds that span less volume are flat. A regular tetrahedron's span 3.08.
const FLAT: f64 = 0.8;

#[derive(Clone, Debug)]
pub(super) enum Site {
    /// Three or four ligands. A hydrogen or a lone pair makes up the four, and `None` is a hydrogen
    /// beside a lone pair.
    Centre { atom: usize, ligands: Vec<Option<usize>>, is_right: bool },
    /// One or two ligands at each end, and whether the first ones are cis.
    DoubleBond { ends: [usize; 2], ligands: [Vec<usize>; 2], is_cis: bool },
}

impl Site {
    /// The ends of a bond, or a centre twice.
    pub(super) fn atoms(&self) -> [usize; 2] {
        match *self {
            Self::Centre { atom, .. } => [atom; 2],
            Self::DoubleBond { ends, .. } => ends,
        }
    }

    pub(super) fn is_centre(&self) -> bool {
        matches!(self, Self::Centre { .. })
    }

    /// Whether two ligands of one atom are in the same orbit.
    pub(super) fn has_tie(&self, orbits: &[usize]) -> bool {
        let tie = |ligands: &[usize]| {
            (0..ligands.len()).any(|i| (0..i).any(|j| orbits[ligands[i]] == orbits[ligands[j]]))
        };
        match self {
            Self::Centre { ligands, .. } => {
                tie(&ligands.iter().flatten().copied().collect::<Vec<_>>())
            }
            Self::DoubleBond { ligands, .. } => ligands.iter().any(|end| tie(end)),
        }
    }
}

/// Whether an atom is a hydrogen of natural abundance, on one atom of another element.
pub(super) fn is_plain_hydrogen(s: &Structure<'_>, atom: usize) -> bool {
    s.atoms[atom].element == Element::HYDROGEN
        && s.atoms[atom].label() == "H"
        && s.neighbours[atom].len() == 1
        && s.heavy(atom).count() == 1
}

/// All sites, and the atoms whose geometry is of another kind: flat, or of more than four bonds.
pub(super) fn find(s: &Structure<'_>) -> (Vec<Site>, Vec<usize>) {
    let (mut sites, mut others) = (Vec::new(), Vec::new());
    for atom in 0..s.atoms.len() {
        if s.neighbours[atom].len() > 4 {
            others.push(atom);
            continue;
        }
        if can_be_centre(s, atom) {
            let centre = centre(s, atom);
            others.extend((centre.is_none() && s.neighbours[atom].len() == 4).then_some(atom));
            sites.extend(centre);
        }
        let doubles = s.bonds(atom).filter(|&(near, order)| atom < near && order == Order::Double);
        sites.extend(doubles.filter_map(|(near, _)| double_bond(s, [atom, near])));
    }
    (sites, others)
}

/// Whether each two of some three bonds of an atom lie in a small ring without the third.
pub(super) fn is_bridgehead(s: &Structure<'_>, atom: usize) -> bool {
    let near = &s.neighbours[atom];
    let bridged = |i: usize, j: usize| {
        let path = &mut vec![near[i], atom, near[j]];
        s.closes_ring(path, CAGE_RING, &|other| !near.contains(&other), &|_| true)
    };
    let all_three = |i, j, k| bridged(i, j) && bridged(i, k) && bridged(j, k);
    (0..near.len()).any(|i| (0..i).any(|j| (0..j).any(|k| all_three(i, j, k))))
}

fn ligands(s: &Structure<'_>, atom: usize) -> Vec<usize> {
    s.neighbours[atom].iter().copied().filter(|&near| !is_plain_hydrogen(s, near)).collect()
}

fn can_be_centre(s: &Structure<'_>, atom: usize) -> bool {
    let (degree, ligands) = (s.neighbours[atom].len(), ligands(s, atom));
    if !(3..=4).contains(&degree) || has_twins(s, atom, &ligands) {
        return false;
    }
    let has_implied = degree == 3 && s.implied_hydrogens(atom) > 0 && !s.is_unsaturated(atom);
    match s.symbol(atom) {
        _ if degree == 4 || has_implied => ligands.len() >= 3,
        "P" | "As" | "Sb" | "S" | "Se" | "Te" => ligands.len() >= 2,
        // An amine inverts, unless a cage or a ring of three holds it.
        "N" if s.heavy(atom).count() == 3 => {
            let is_strained = || s.closes_ring(&mut vec![atom], 3, &|_| true, &|_| true);
            let is_conjugated =
                s.heavy(atom).any(|near| s.symbol(near) == "C" && s.is_unsaturated(near));
            is_bridgehead(s, atom) || !is_conjugated && is_strained()
        }
        _ => false,
    }
}

/// Whether two ligands are like atoms that bear only hydrogens. The O and OH of an acid count as
/// alike, since the proton moves between them.
fn has_twins(s: &Structure<'_>, atom: usize, near: &[usize]) -> bool {
    let is_acid = matches!(s.symbol(atom), "P" | "As" | "S" | "Se");
    let is_end = |atom: usize| ligands(s, atom).len() == 1;
    let are_twins = |a: usize, b: usize| {
        s.atoms[a].label() == s.atoms[b].label()
            && is_end(a)
            && is_end(b)
            && (s.hydrogens(a) == s.hydrogens(b) || is_acid && s.symbol(a) == "O")
    };
    (0..near.len()).any(|i| (0..i).any(|j| are_twins(near[i], near[j])))
}

fn centre(s: &Structure<'_>, atom: usize) -> Option<Site> {
    let mut near = s.neighbours[atom].clone();
    near.sort_by_key(|&near| is_plain_hydrogen(s, near));
    let volume = match near[..] {
        [a, b, c] => s.pyramid(atom, [a, b, c])?,
        [a, b, c, apex] => {
            let [a, b, c] = [a, b, c].map(|near| s.direction(atom, near) - s.direction(atom, apex));
            Some(a.cross(&b).dot(&c)).filter(|volume| volume.abs() >= FLAT)?
        }
        _ => return None,
    };
    let named = |&near: &usize| Some(near).filter(|&near| !is_plain_hydrogen(s, near));
    let mut ligands: Vec<_> = near.iter().map(named).collect();
    ligands.truncate(ligands.iter().flatten().count().max(3));
    Some(Site::Centre { atom, ligands, is_right: volume > 0.0 })
}

fn double_bond(s: &Structure<'_>, ends: [usize; 2]) -> Option<Site> {
    let ligands = ends.map(|end| {
        ligands(s, end).into_iter().filter(|near| !ends.contains(near)).collect::<Vec<_>>()
    });
    for (&end, ligands) in ends.iter().zip(&ligands) {
        let is_trigonal = match s.symbol(end) {
            "C" | "N" | "Si" => s.neighbours[end].len() <= 3,
            _ => s.neighbours[end].len() == 2,
        };
        if !is_trigonal || s.is_linear(end) || ligands.is_empty() || has_twins(s, end, ligands) {
            return None;
        }
    }
    let is_held = s.closes_ring(&mut ends.to_vec(), TRANS_RING - 1, &|_| true, &|_| true);
    if is_held || s.may_be_single(ends) {
        return None;
    }
    let axis = s.direction(ends[0], ends[1]);
    let [a, b] = [0, 1].map(|end| axis.cross(&s.direction(ends[end], ligands[end][0])));
    let cosine = a.try_normalize(0.0)?.dot(&b.try_normalize(0.0)?);
    (cosine.abs() >= SQUARE).then_some(Site::DoubleBond { ends, ligands, is_cis: cosine > 0.0 })
}
