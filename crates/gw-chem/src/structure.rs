//! A molecule as a chemist draws it: a skeleton with bond orders, and a count of hydrogens on each
//! atom. What the source leaves out is filled in from lengths, angles and usual valences.

use nalgebra::Vector3;

use crate::atom::Atom;
use crate::element::Element;
use crate::graph::Adjacency;
use crate::molecule::{Molecule, Order};

/// A bond shorter than this share of its radii may be double: 1.41 Å for C=C, 1.36 Å for C=N.
const DOUBLE: f64 = 0.925;
/// The same for a nitrogen with three neighbours, whose single bonds are short too: 1.32 Å.
const IMINIUM: f64 = 0.895;
/// And a shorter one triple: 1.25 Å for C≡C.
const TRIPLE: f64 = 0.82;
/// A carbon whose three bonds average less is trigonal even if bent, as in a fullerene: 1.46 Å.
const CURVED: f64 = 0.96;
/// Three unit bonds that span less volume are flat. A tetrahedron's span 0.77.
const FLAT: f64 = 0.3;
/// Two bonds whose cosine is below this, at 155°, are in line.
const IN_LINE: f64 = -0.9;

pub(crate) struct Structure<'a> {
    pub(crate) atoms: &'a [Atom],
    /// Each atom's neighbours, listed hydrogens included.
    pub(crate) neighbours: Adjacency,
    /// The order of the bond to each of those; never `Unknown`.
    orders: Vec<Vec<Order>>,
    /// Whether any order is a guess from the geometry.
    pub(crate) is_guessed: bool,
    /// Whether the source lists all hydrogens, so that none is implied.
    pub(crate) lists_hydrogens: bool,
}

impl<'a> Structure<'a> {
    pub(crate) fn of(molecule: &'a Molecule) -> Self {
        let atoms = molecule.atoms();
        let mut neighbours = vec![Vec::new(); atoms.len()];
        let mut orders = vec![Vec::new(); atoms.len()];
        let mut unknown = Vec::new();
        for bond in molecule.bonds() {
            let [a, b] = bond.atoms;
            let order = if bond.order == Order::Unknown { Order::Single } else { bond.order };
            unknown.extend((order != bond.order).then_some(bond.atoms));
            for (atom, other) in [(a, b), (b, a)] {
                neighbours[atom].push(other);
                orders[atom].push(order);
            }
        }
        let is_guessed = !unknown.is_empty();
        let mut structure = Self { atoms, neighbours, orders, is_guessed, lists_hydrogens: false };
        structure.guess_orders(unknown);
        structure.lists_hydrogens = structure.has_all_hydrogens();
        structure
    }

    pub(crate) fn symbol(&self, atom: usize) -> &'static str {
        self.atoms[atom].element.symbol()
    }

    /// The neighbours of an atom, each with the order of its bond.
    pub(crate) fn bonds(&self, atom: usize) -> impl Iterator<Item = (usize, Order)> {
        self.neighbours[atom].iter().copied().zip(self.orders[atom].iter().copied())
    }

    /// The neighbours that are no hydrogen of any isotope.
    pub(crate) fn heavy(&self, atom: usize) -> impl Iterator<Item = usize> {
        let near = self.neighbours[atom].iter().copied();
        near.filter(|&near| self.atoms[near].element != Element::HYDROGEN)
    }

    /// The hydrogens on an atom that the source leaves out.
    pub(crate) fn implied_hydrogens(&self, atom: usize) -> usize {
        if self.lists_hydrogens { 0 } else { self.free_valence(atom) }
    }

    /// The hydrogens of any isotope on an atom, listed or implied.
    pub(crate) fn hydrogens(&self, atom: usize) -> usize {
        self.neighbours[atom].len() - self.heavy(atom).count() + self.implied_hydrogens(atom)
    }

    /// Whether an atom has a multiple or aromatic bond.
    pub(crate) fn is_unsaturated(&self, atom: usize) -> bool {
        let is_short = |&near: &usize| self.stretch([atom, near]) < DOUBLE;
        // Guessing may leave a carbon of an aromatic ring without a partner.
        self.orders[atom].iter().any(|&order| order != Order::Single)
            || self.is_guessed
                && self.symbol(atom) == "C"
                && self.room(atom) > 0
                && (self.neighbours[atom].len() == 3 || self.neighbours[atom].iter().any(is_short))
    }

    /// Whether a guessed double bond to nitrogen may be single: by its length where a hydrogen may
    /// be left out, or since it could as well lie elsewhere in an amide or an amidine.
    pub(crate) fn may_be_single(&self, [a, b]: [usize; 2]) -> bool {
        let is_rival = |near: usize| match self.symbol(near) {
            "O" | "S" => self.neighbours[near].len() == 1,
            symbol => symbol == "N" && !self.lists_hydrogens,
        };
        let is_doubtful = |[nitrogen, other]: [usize; 2]| {
            let has_rival = self.heavy(other).any(|near| near != nitrogen && is_rival(near));
            self.symbol(nitrogen) == "N"
                && (self.symbol(other) == "C" && has_rival
                    || !self.lists_hydrogens && self.stretch([a, b]) >= IMINIUM)
        };
        self.is_guessed && [[a, b], [b, a]].into_iter().any(is_doubtful)
    }

    /// Whether an atom is the carbon of an aldehyde, which lengths tell even without hydrogens.
    pub(crate) fn is_formyl(&self, atom: usize) -> bool {
        let is_oxo = |(near, order)| order == Order::Double && self.symbol(near) == "O";
        self.symbol(atom) == "C" && self.heavy(atom).count() == 2 && self.bonds(atom).any(is_oxo)
    }

    /// The unit vector along a bond, or zero if the atoms coincide.
    pub(crate) fn direction(&self, from: usize, to: usize) -> Vector3<f64> {
        self.atoms[from].towards(&self.atoms[to]).try_normalize(0.0).unwrap_or_default()
    }

    /// The signed volume of the unit bonds to three neighbours, unless they are flat.
    pub(crate) fn pyramid(&self, atom: usize, base: [usize; 3]) -> Option<f64> {
        let [a, b, c] = base.map(|near| self.direction(atom, near));
        Some(a.cross(&b).dot(&c)).filter(|volume| volume.abs() >= FLAT)
    }

    /// Whether an atom has two neighbours, on opposite sides.
    pub(crate) fn is_linear(&self, atom: usize) -> bool {
        let &[a, b] = &self.neighbours[atom][..] else { return false };
        self.direction(atom, a).dot(&self.direction(atom, b)) < IN_LINE
    }

    /// Whether `path` can grow through `allowed` atoms into a ring of at most `largest` atoms that
    /// is `wanted`. Atoms with more than four neighbours are avoided, which bounds the work.
    pub(crate) fn closes_ring(
        &self,
        path: &mut Vec<usize>,
        largest: usize,
        allowed: &impl Fn(usize) -> bool,
        wanted: &impl Fn(&[usize]) -> bool,
    ) -> bool {
        self.neighbours[path[path.len() - 1]].iter().any(|&next| {
            if path.contains(&next) {
                return next == path[0] && path.len() > 2 && wanted(path);
            }
            if path.len() == largest || self.neighbours[next].len() > 4 || !allowed(next) {
                return false;
            }
            path.push(next);
            let closes = self.closes_ring(path, largest, allowed, wanted);
            path.pop();
            closes
        })
    }

    /// A bond's length over the sum of its radii.
    fn stretch(&self, ends: [usize; 2]) -> f64 {
        let [a, b] = ends.map(|end| &self.atoms[end]);
        a.towards(b).norm() / (a.element.covalent_radius() + b.element.covalent_radius())
    }

    /// How many π bonds an atom's element and geometry leave room for.
    fn room(&self, atom: usize) -> usize {
        match (self.symbol(atom), &self.neighbours[atom][..]) {
            ("C" | "N", [_]) => 2,
            ("C" | "N", [_, _]) => 1 + usize::from(self.is_linear(atom)),
            ("C", near @ [_, _, _])
                if near.iter().map(|&end| self.stretch([atom, end])).sum::<f64>()
                    < 3.0 * CURVED =>
            {
                1
            }
            ("C" | "N", &[a, b, c]) => usize::from(self.pyramid(atom, [a, b, c]).is_none()),
            ("O" | "S", [_]) => 1,
            _ => 0,
        }
    }

    /// Raises the orders of bonds whose atoms have room for it, the most shortened first.
    fn guess_orders(&mut self, mut bonds: Vec<[usize; 2]>) {
        let is_iminium = |atom: usize| self.symbol(atom) == "N" && self.neighbours[atom].len() == 3;
        let limit =
            |[a, b]: [usize; 2]| if is_iminium(a) || is_iminium(b) { IMINIUM } else { DOUBLE };
        bonds.retain(|&ends| self.stretch(ends) < limit(ends));
        bonds.sort_by(|&a, &b| self.stretch(a).total_cmp(&self.stretch(b)));
        let mut used = vec![0; self.atoms.len()];
        for [a, b] in bonds {
            let wanted = if self.stretch([a, b]) < TRIPLE { 2 } else { 1 };
            let gained = wanted.min(self.room(a) - used[a]).min(self.room(b) - used[b]);
            for (atom, other) in [(a, b), (b, a)] {
                used[atom] += gained;
                let bonds = self.neighbours[atom].iter().zip(&mut self.orders[atom]);
                for (_, order) in bonds.filter(|&(&near, _)| near == other) {
                    *order = [Order::Single, Order::Double, Order::Triple][gained];
                }
            }
        }
    }

    /// Files often list only the hydrogens on N and O, or those on stereocentres. Carbon tells.
    fn has_all_hydrogens(&self) -> bool {
        let is_hydrogen = |atom: usize| self.atoms[atom].element == Element::HYDROGEN;
        let is_bare = |atom: usize| {
            let is_carbon = self.symbol(atom) == "C" && self.free_valence(atom) > 0;
            let is_trigonal = self.is_guessed && self.neighbours[atom].len() == 3;
            is_carbon && !(is_trigonal && self.is_unsaturated(atom))
        };
        let has_hydrogen =
            |atom: usize| self.neighbours[atom].iter().any(|&near| is_hydrogen(near));
        let all = || 0..self.atoms.len();
        // Guessed orders are too rough to count on, as at a carbon bound to a metal.
        let is_on_carbon =
            self.is_guessed && all().any(|a| self.symbol(a) == "C" && has_hydrogen(a));
        is_on_carbon || all().any(is_hydrogen) && !all().any(is_bare)
    }

    /// What an atom's bonds lack of its usual valence.
    fn free_valence(&self, atom: usize) -> usize {
        let charge = isize::from(self.atoms[atom].charge);
        let valence = match self.symbol(atom) {
            "C" | "Si" | "Ge" => 4 - charge.abs(),
            "B" => 3 - charge,
            "N" | "P" | "As" => 3 + charge,
            "O" | "S" | "Se" => 2 + charge,
            "F" | "Cl" | "Br" | "I" => 1 + charge,
            _ => 0,
        };
        let halves = self.orders[atom].iter().map(|order| match order {
            Order::Aromatic => 3,
            Order::Double => 4,
            Order::Triple => 6,
            _ => 2,
        });
        ((2 * valence - halves.sum::<isize>()) / 2).max(0) as usize
    }
}
