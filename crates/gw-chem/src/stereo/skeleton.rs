//! A molecule's graph without its plain hydrogens, and the vertices that make signs linear.
//!
//! Each site gets two more vertices, its *hands*, joined so that a map exchanges them just when it
//! permutes the site's ligands oddly. The geometry picks one. So a map keeps a site's sign when it
//! sends the picked hand to the picked hand, and the number of signs kept is a linear score.

use super::sites::{Site, is_plain_hydrogen};
use crate::graph::Graph;
use crate::structure::Structure;

#[derive(Clone)]
pub(super) struct Skeleton {
    pub(super) graph: Graph,
    /// The vertex of each atom. A plain hydrogen has none, and its entry is not used.
    pub(super) vertices: Vec<usize>,
}

/// The hand that a site's geometry picks, and the other one.
pub(super) type Hands = [usize; 2];

impl Skeleton {
    /// With `hydrogens`, their number is part of each label: `CH2`. Without, only an
    /// aldehyde's counts, which tells it from an alcohol.
    pub(super) fn new(s: &Structure<'_>, hydrogens: bool) -> Self {
        let (mut graph, mut vertices) = (Graph::default(), vec![0; s.atoms.len()]);
        for atom in (0..s.atoms.len()).filter(|&atom| !is_plain_hydrogen(s, atom)) {
            let (plain, others): (Vec<usize>, Vec<usize>) =
                s.neighbours[atom].iter().partition(|&&near| is_plain_hydrogen(s, near));
            let label = s.atoms[atom].label();
            let count = match hydrogens {
                true => plain.len() + s.implied_hydrogens(atom),
                false => s.is_formyl(atom).into(),
            };
            let label = match count {
                0 => label,
                1 => format!("({label}H)").into(),
                count => format!("({label}H{count})").into(),
            };
            let earlier = others.into_iter().filter(|&near| near < atom).map(|near| vertices[near]);
            vertices[atom] = graph.add(&label, &earlier.collect::<Vec<_>>());
        }
        Self { graph, vertices }
    }

    pub(super) fn add_hands(&mut self, site: &Site) -> Hands {
        let ([even, odd], is_even) = match site {
            Site::Centre { atom, ligands, is_right } => (self.add_centre(*atom, ligands), is_right),
            Site::DoubleBond { ends, ligands, is_cis } => (self.add_bond(*ends, ligands), is_cis),
        };
        if *is_even { [even, odd] } else { [odd, even] }
    }

    /// The hands are the two cyclic orders of three things: three ligands, or the three ways to
    /// pair up four, on which a permutation of the four acts with its own parity.
    fn add_centre(&mut self, atom: usize, ligands: &[Option<usize>]) -> [usize; 2] {
        let (graph, centre) = (&mut self.graph, self.vertices[atom]);
        let vertex = |ligand: &Option<usize>| match ligand {
            Some(atom) => self.vertices[*atom],
            None => graph.add("hydrogen", &[centre]),
        };
        let ligands: Vec<usize> = ligands.iter().map(vertex).collect();
        let things = [0, 1, 2].map(|i| match ligands.get(3) {
            None => ligands[i],
            Some(&last) => {
                let pairs = [[ligands[i], last], [ligands[(i + 1) % 3], ligands[(i + 2) % 3]]];
                let pairs = pairs.map(|pair| graph.add("pair", &pair));
                graph.add("pairing", &pairs)
            }
        });
        let hands = [(); 2].map(|()| graph.add("hand", &[centre]));
        for i in 0..3 {
            let forth = graph.add("arrow", &[hands[0], things[i]]);
            graph.add("arrow", &[hands[1], things[(i + 1) % 3], forth]);
        }
        hands
    }

    /// The hands are the two ways to put the ligands of the two ends side by side.
    fn add_bond(&mut self, ends: [usize; 2], ligands: &[Vec<usize>; 2]) -> [usize; 2] {
        let hands = [(); 2].map(|()| self.graph.add("side", &ends.map(|end| self.vertices[end])));
        for (i, &a) in ligands[0].iter().enumerate() {
            for (j, &b) in ligands[1].iter().enumerate() {
                self.graph.add("cis", &[hands[(i + j) % 2], self.vertices[a], self.vertices[b]]);
            }
        }
        hands
    }
}
