//! Why there is no map between two graphs, in a chemist's words.

use std::collections::{BTreeMap, BTreeSet};

use crate::graph::{Graph, components};

/// How many differing counts a message lists.
const LISTED: usize = 6;

/// Why two graphs cannot be mapped onto each other.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// They have other atoms.
    #[error("the atoms differ: {0}")]
    Atoms(String),
    /// They have the same atoms, bonded otherwise.
    #[error("the atoms are the same, but the bonds differ: {0}")]
    Bonds(String),
    /// The search for their symmetries would take too long or too much memory.
    #[error("the atoms can be exchanged in too many ways to search")]
    TooSymmetric,
}

impl Mismatch {
    /// The plainest difference between two graphs that are not isomorphic.
    pub(crate) fn between(graphs: [&Graph; 2]) -> Self {
        Self::of_atoms(graphs).unwrap_or_else(|| {
            let how = bond_counts(graphs).or_else(|| pieces(graphs)).or_else(|| odd_atom(graphs));
            Self::Bonds(how.unwrap_or_else(|| {
                "each atom has a counterpart with like neighbours, but the groups or rings are \
                 joined in another order"
                    .into()
            }))
        })
    }

    pub(super) fn of_atoms(graphs: [&Graph; 2]) -> Option<Self> {
        Self::of_labels(graphs.map(|graph| &graph.labels[..]))
    }

    /// How two lists of labels differ in their formulas, if they do.
    pub fn of_labels(labels: [&[String]; 2]) -> Option<Self> {
        let [a, b] = labels.map(|labels| tally(labels.iter().map(String::as_str)));
        (a != b).then(|| Self::Atoms(format!("{} against {}", formula(&a), formula(&b))))
    }
}

fn tally<T: Ord>(items: impl Iterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts
}

/// In Hill's order, with spaces, since a label may start with a mass number.
fn formula(counts: &BTreeMap<&str, usize>) -> String {
    let mut terms: Vec<_> = counts.iter().collect();
    terms.sort_by_key(|(label, _)| (**label != "C", **label != "H"));
    let term = |(label, count): &(&&str, &usize)| match count {
        1 => label.to_string(),
        _ => format!("{label}{count}"),
    };
    let shown: Vec<_> = terms.iter().take(2 * LISTED).map(term).collect();
    shown.join(" ") + if shown.len() < terms.len() { " …" } else { "" }
}

fn bond_counts(graphs: [&Graph; 2]) -> Option<String> {
    let [a, b] = graphs.map(|graph| {
        let kinds = graph.bonds().map(|ends| ends.map(|atom| graph.labels[atom].as_str()));
        tally(kinds.map(|[x, y]| [x.min(y), x.max(y)]))
    });
    let kinds: BTreeSet<_> = a.keys().chain(b.keys()).collect();
    let differing = kinds.into_iter().filter_map(|kind| {
        let [first, second] = [&a, &b].map(|counts| counts.get(kind).copied().unwrap_or(0));
        (first != second).then(|| format!("{}–{} {first} against {second}", kind[0], kind[1]))
    });
    Some(differing.take(LISTED).collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty())
}

fn pieces(graphs: [&Graph; 2]) -> Option<String> {
    let [a, b] = graphs.map(|graph| components(&graph.neighbours).len());
    (a != b).then(|| format!("the separate molecules number {a} against {b}"))
}

/// An atom of the first graph whose neighbours are rarer in the second.
fn odd_atom(graphs: [&Graph; 2]) -> Option<String> {
    let surroundings = graphs.map(|graph| {
        let around = |(label, near): (&String, &Vec<usize>)| {
            let near = tally(near.iter().map(|&atom| graph.labels[atom].as_str()));
            let near = if near.is_empty() { "nothing".into() } else { formula(&near) };
            format!("{label} bonded to {near}")
        };
        graph.labels.iter().zip(&graph.neighbours).map(around).collect::<Vec<_>>()
    });
    let [a, b] = surroundings.each_ref().map(|all| tally(all.iter()));
    a.into_iter().find_map(|(kind, first)| {
        let second = b.get(kind).copied().unwrap_or(0);
        (first > second).then(|| format!("{kind}, {first} against {second}"))
    })
}
