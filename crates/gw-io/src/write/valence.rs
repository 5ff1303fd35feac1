//! A molecule's bonds as the formats with bond orders want them: all listed, each single, double or
//! triple, and with the formal charges that go with that.
//!
//! Aromatic bonds, and short ones of unknown order, are *open*. An atom with room left in its usual
//! valence takes one of its open bonds as double, which makes the double bonds a matching.

use gw_chem::{Bond, Element, Order};

use crate::base::error::Parsed;
use crate::base::limits::check_memory;
use crate::model::atom::{Role, multiplicity};
use crate::model::format::Format;
use crate::model::record::Record;
use crate::model::residue;
use crate::points::atoms::first_locations;
use crate::points::skeleton::Skeleton;

/// Bonds shorter than these shares of their covalent radii may be double (1.44 Å for C=C), or are
/// triple (1.25 Å).
const DOUBLE: f64 = 0.947;
const TRIPLE: f64 = 0.82;

/// The record as `format` should have it. Formats that cannot mark second locations and a program's
/// virtual sites lose them, or they would come back as atoms.
pub(super) fn completed(mut record: Record, format: Format) -> Parsed<Record> {
    if !format.has_atoms() || record.atoms.is_empty() {
        return Ok(record);
    }
    check_memory(512 * record.len())?;
    let mut kept = if format.has_chains() {
        (0..record.len()).collect()
    } else {
        first_locations(&record.atoms)
    };
    kept.retain(|&i| record.atoms[i].role != Role::Virtual);
    if !kept.is_empty() && kept.len() < record.len() {
        let properties = std::mem::take(&mut record.properties);
        record = Record { properties, ..record.subset(&kept)? };
    }
    // Readers of formats with residues know their bonds, and find the others from distances.
    if matches!(format, Format::Sdf | Format::Mol2 | Format::Pdbqt) {
        complete(&mut record);
    } else if !record.bonds.is_empty() {
        settle_orders(&mut record);
    }
    Ok(record)
}

/// Adds the bonds that the file leaves to covalent radii, and settles all orders.
pub(super) fn complete(record: &mut Record) {
    if record.atoms.is_empty() {
        return;
    }
    let chosen = first_locations(&record.atoms);
    if let Ok(molecule) = Skeleton::new(record, &chosen).molecule() {
        let original = |bond: &Bond| Bond::new(bond.atoms.map(|atom| chosen[atom]), bond.order);
        record.bonds = molecule.bonds().iter().map(original).collect();
        record.has_more_bonds = false;
    }
    settle_orders(record);
}

fn stretch(record: &Record, [a, b]: [usize; 2]) -> f64 {
    let radii: f64 = [a, b].map(|i| record.atom(i).element.covalent_radius()).iter().sum();
    (record.vector(a) - record.vector(b)).norm() / radii
}

/// The order of a bond in a standard residue that has no hydrogens to tell by.
fn order_by_name(record: &Record, ends: [usize; 2]) -> Option<Order> {
    let [a, b] = ends.map(|i| &record.atoms[i]);
    let [one, other] = [a.site.as_ref()?, b.site.as_ref()?];
    let is_double =
        one.place() == other.place() && residue::is_double_bond(one.residue, [a.name, b.name]);
    [one, other].iter().all(|site| residue::is_standard(site.residue)).then_some(if is_double {
        Order::Double
    } else {
        Order::Single
    })
}

fn settle_orders(record: &mut Record) {
    let is_hydrogen_on = |element| {
        let joins = |[a, b]: [usize; 2]| {
            record.atoms[a].is_hydrogen() && record.atoms[b].element == Some(element)
        };
        record.bonds.iter().any(|&Bond { atoms: [a, b], .. }| joins([a, b]) || joins([b, a]))
    };
    let has_hydrogens = is_hydrogen_on(Element::CARBON);
    let mut open = Vec::new();
    for k in 0..record.bonds.len() {
        let Bond { atoms, order, .. } = record.bonds[k];
        let by_name = || order_by_name(record, atoms).filter(|_| !has_hydrogens);
        let is_organic =
            atoms.iter().all(|&i| matches!(record.symbol(i), "C" | "N" | "O" | "S" | "P"));
        let (settled, is_open) = match (order, stretch(record, atoms)) {
            (Order::Aromatic, _) => (Order::Single, true),
            (Order::Unknown, _) if let Some(order) = by_name() => (order, false),
            (Order::Unknown, ..TRIPLE)
                if atoms.iter().all(|&i| matches!(record.symbol(i), "C" | "N")) =>
            {
                (Order::Triple, false)
            }
            (Order::Unknown, stretch) => {
                (Order::Single, is_organic && (has_hydrogens || stretch < DOUBLE))
            }
            (order, _) => (order, false),
        };
        record.bonds[k].order = settled;
        open.extend(is_open.then_some((k, order == Order::Aromatic)));
    }
    // Sulfur and phosphorus take as many double bonds as they have bare oxygens for.
    let near = record.neighbours();
    open.sort_by(|a, b| {
        stretch(record, record.bonds[a.0].atoms)
            .total_cmp(&stretch(record, record.bonds[b.0].atoms))
    });
    let mut valences: Vec<usize> =
        near.iter().map(|bonds| bonds.iter().map(|bond| multiplicity(bond.1)).sum()).collect();
    for &(k, _) in &open {
        let [a, b] = record.bonds[k].atoms;
        for (centre, end) in [(a, b), (b, a)] {
            let full = match record.symbol(centre) {
                "S" if near[centre].len() > 2 => 2 * near[centre].len() - 2,
                "P" if near[centre].len() == 4 => 5,
                _ => 0,
            };
            if valences[end] == 1
                && record.symbol(end) == "O"
                && record.atoms[end].charge == 0
                && valences[centre] < full
            {
                record.bonds[k].order = Order::Double;
                (valences[centre], valences[end]) = (valences[centre] + 1, 2);
            }
        }
    }
    Matching::new(record, &open, &valences).settle(record, &mut valences);
    let mut is_delocalised = vec![false; record.len()];
    open.iter()
        .filter(|bond| bond.1)
        .flat_map(|bond| record.bonds[bond.0].atoms)
        .for_each(|i| is_delocalised[i] = true);
    let is_cation = |i: usize| record.symbol(i) == "N" && valences[i] == 4;
    let charge = |i: usize| {
        // Without its hydrogens, an oxygen with one bond may as well be a hydroxyl.
        let is_bare =
            has_hydrogens || is_delocalised[i] || near[i].iter().any(|bond| is_cation(bond.0));
        match (record.symbol(i), valences[i]) {
            ("N", 4) => 1,
            ("O", 1) if is_bare => -1,
            ("N", 2) | ("S", 1) if has_hydrogens => -1,
            _ => 0,
        }
    };
    let is_metal = |i: usize| {
        !"* H D T B C N O F Si P S Cl As Se Br I"
            .split(' ')
            .any(|symbol| symbol == record.symbol(i))
    };
    let is_plain =
        |&i: &usize| record.atoms[i].charge == 0 && !near[i].iter().any(|bond| is_metal(bond.0));
    let charges: Vec<_> = (0..record.len()).filter(is_plain).map(|i| (i, charge(i))).collect();
    charges.into_iter().for_each(|(i, charge)| record.atoms[i].charge = charge);
}

/// How much an atom wants a double bond.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Want {
    Never,
    /// A nitrogen with three bonds, which a double one makes a cation.
    AtACharge,
    /// It may have a hydrogen or a charge instead.
    Gladly,
    Always,
}

struct Matching {
    wants: Vec<Want>,
    /// For each atom, its open bonds and their other ends, the shortest first.
    open: Vec<Vec<(usize, usize)>>,
    /// For each atom, its double bond and the other end.
    partners: Vec<Option<(usize, usize)>>,
}

impl Matching {
    fn new(record: &Record, bonds: &[(usize, bool)], valences: &[usize]) -> Self {
        let mut open = vec![Vec::new(); record.len()];
        for &(k, _) in bonds.iter().filter(|bond| record.bonds[bond.0].order == Order::Single) {
            let [a, b] = record.bonds[k].atoms;
            open[a].push((k, b));
            open[b].push((k, a));
        }
        let near = record.neighbours();
        let want = |i: usize| {
            let ends = near[i]
                .iter()
                .filter(|&&(j, _)| record.symbol(j) == "O" && valences[j] == 1)
                .count();
            match (record.symbol(i), valences[i], record.atoms[i].charge) {
                _ if valences[i] > near[i].len() => Want::Never,
                ("C", ..4, 0) | ("N", ..4, 1) | ("O" | "S", 2, 1) => Want::Always,
                ("N", 3, 0) if ends == 2 => Want::Always,
                ("N", ..3, 0) | ("O" | "S", 1, 0) => Want::Gladly,
                ("N", 3, 0) => Want::AtACharge,
                _ => Want::Never,
            }
        };
        Self {
            wants: (0..record.len()).map(want).collect(),
            open,
            partners: vec![None; record.len()],
        }
    }

    fn settle(mut self, record: &mut Record, valences: &mut [usize]) {
        use Want::*;
        for (who, least) in
            [(Always, Always), (Always, Gladly), (Always, AtACharge), (Gladly, Gladly)]
        {
            for atom in 0..self.wants.len() {
                if self.wants[atom] == who && self.partners[atom].is_none() {
                    self.augment(&mut vec![atom], least, &mut 10_000);
                }
            }
        }
        for (atom, partner) in self.partners.iter().enumerate() {
            if let Some((bond, _)) = *partner {
                record.bonds[bond].order = Order::Double;
                valences[atom] += 1;
            }
        }
    }

    /// Finds a partner for the last atom of an alternating `path`, by plain backtracking, as rings
    /// are small. The path must end in a free atom that wants one at `least` so much.
    fn augment(&mut self, path: &mut Vec<usize>, least: Want, steps: &mut usize) -> bool {
        const LONGEST: usize = 200;
        let atom = path[path.len() - 1];
        for k in 0..self.open[atom].len() {
            let (bond, other) = self.open[atom][k];
            if *steps == 0 || path.len() > LONGEST || path.contains(&other) {
                continue;
            }
            *steps -= 1;
            let is_found = match self.partners[other] {
                None => self.wants[other] >= least,
                Some((_, rival)) => {
                    path.extend([other, rival]);
                    let is_found = self.augment(path, least, steps);
                    path.truncate(path.len() - 2);
                    is_found
                }
            };
            if is_found {
                (self.partners[atom], self.partners[other]) =
                    (Some((bond, other)), Some((bond, atom)));
                return true;
            }
        }
        false
    }
}
