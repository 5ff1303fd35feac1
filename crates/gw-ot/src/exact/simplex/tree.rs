//! The basis of the network simplex method: a spanning tree with its flows and potentials.
//!
//! Targets come first among the nodes, padded to whole leaves, then sources, then a root that
//! holds whatever mass is not yet shipped. Every arc runs from a source or the root to a target or
//! the root, so a node's kind gives the direction of the arc to its parent. Flows are integers,
//! and only arcs towards the root may be empty, so ties cannot make the method cycle.

use super::End;
use crate::numeric::simd::{Aligned, NEVER, padded};
use crate::problem::basis::Basis;
use crate::problem::solution::Shipment;

/// What a walk towards the root reads.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    parent: u32,
    /// The number of nodes in the subtree.
    size: u32,
    /// The flow on the arc to the parent.
    flow: i64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tree {
    targets: usize,
    first_source: usize,
    nodes: Vec<Node>,
    /// The nodes in preorder, as a ring.
    next: Vec<u32>,
    previous: Vec<u32>,
    /// The last node of each subtree in that order.
    last: Vec<u32>,
    /// An arc of the tree scores its target's potential less its source's.
    potential: Aligned,
    /// Children before their parents, while a basis is loaded.
    order: Vec<u32>,
}

impl Tree {
    /// Builds the tree of a basis, or says that it is not feasible for the masses `a` and `b`.
    ///
    /// The nodes under the root get their potentials from `top`, the others from `score`.
    pub(super) fn load(
        &mut self,
        a: &[i64],
        b: &[i64],
        basis: &Basis,
        top: impl Fn(End) -> f64,
        score: impl Fn(usize, usize) -> f64,
    ) -> bool {
        let first = padded(b.len());
        let root = first + a.len();
        (self.targets, self.first_source) = (b.len(), first);
        let node = |parent: u32, shift: usize, flow: i64| {
            let parent = if parent == Basis::ROOT { root as u32 } else { parent + shift as u32 };
            Node { parent, size: 1, flow }
        };
        let Self { nodes, next, previous, last, potential, order, .. } = self;
        nodes.clear();
        nodes.extend(basis.of_targets.iter().zip(b).map(|(&parent, &b)| node(parent, first, b)));
        nodes.resize(first, Node::default());
        nodes.extend(basis.of_sources.iter().zip(a).map(|(&parent, &a)| node(parent, 0, a)));
        nodes.push(node(Basis::ROOT, 0, 0));
        last.clear();
        last.extend(0..=root as u32);
        previous.resize(root + 1, 0);

        // Peel the tree from its tips, with `next` counting the children still to come.
        next.clear();
        next.resize(root + 1, 0);
        let real = || (0..b.len()).chain(first..root);
        real().for_each(|node| next[nodes[node].parent as usize] += 1);
        order.clear();
        order.extend(real().filter(|&node| next[node] == 0).map(|node| node as u32));
        for done in 0..a.len() + b.len() {
            let node = order[done] as usize;
            let Node { parent, size, flow } = nodes[node];
            if flow < i64::from(node < first) {
                return false;
            }
            let parent = parent as usize;
            nodes[parent].size += size;
            nodes[parent].flow -= flow;
            last[parent] = last[node];
            next[parent] -= 1;
            if next[parent] == 0 && parent != root {
                order.push(parent as u32);
            }
        }

        potential.reset(root + 1, NEVER);
        let potential = &mut potential[..];
        potential[root] = 0.0;
        next[root] = root as u32;
        for &node in order.iter().rev() {
            let (child, parent) = (node as usize, nodes[node as usize].parent as usize);
            let after = std::mem::replace(&mut next[parent], node);
            (previous[child], next[child], previous[after as usize]) = (parent as u32, after, node);
            potential[child] = match (parent == root, child < first) {
                (true, true) => top(End::Target(child)),
                (true, false) => top(End::Source(child - first)),
                (false, true) => potential[parent] + score(parent - first, child),
                (false, false) => potential[parent] - score(child - first, parent),
            };
        }
        true
    }

    pub(super) fn store(&self, basis: &mut Basis) {
        let (first, root) = (self.first_source, self.root());
        let parent = |node: &Node, shift: usize| {
            if node.parent as usize == root { Basis::ROOT } else { node.parent - shift as u32 }
        };
        basis.clear();
        basis.of_targets.extend(self.nodes[..self.targets].iter().map(|node| parent(node, first)));
        basis.of_sources.extend(self.nodes[first..root].iter().map(|node| parent(node, 0)));
    }

    fn root(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The potentials of the targets, padded, and of the sources.
    #[inline]
    pub(super) fn potentials(&self) -> (&[f64], &[f64]) {
        self.potential.split_at(self.first_source)
    }

    /// The positive flows between points, as source, target and units.
    pub(super) fn flows(&self) -> impl Iterator<Item = Shipment> {
        let arcs = self.nodes.iter().enumerate();
        arcs.filter(|(_, arc)| arc.flow > 0 && (arc.parent as usize) < self.root()).map(
            |(node, arc)| {
                let parent = arc.parent as usize;
                (node.max(parent) - self.first_source, node.min(parent), arc.flow)
            },
        )
    }

    /// Lowers by `step` the potentials in each branch that still waits for mass, and counts those.
    pub(super) fn discount(&mut self, step: f64) -> usize {
        let (root, potential) = (self.root(), &mut self.potential[..]);
        let (mut node, mut waiting) = (self.next[root] as usize, 0);
        while node != root {
            if node >= self.first_source {
                node = self.next[self.last[node] as usize] as usize;
                continue;
            }
            waiting += 1;
            for _ in 0..self.nodes[node].size {
                potential[node] -= step;
                node = self.next[node] as usize;
            }
        }
        waiting
    }

    /// Brings in the arc from `source` to `target`, whose score exceeds the potentials' by `gain`.
    /// All potentials together may drift by up to `leeway`.
    #[inline]
    pub(super) fn pivot(&mut self, source: usize, target: usize, gain: f64, leeway: f64) {
        let first = self.first_source;
        let source = first + source;
        let nodes = &mut self.nodes[..];

        // Mass will go down from the join to the source, across, and up again. Of the arcs that
        // empty first, the last one on that tour leaves.
        let (mut down, mut up) = (source, target);
        let (mut down_least, mut up_least) = ((i64::MAX, 0), (i64::MAX, 0));
        while down != up {
            if nodes[down].size < nodes[up].size {
                if down >= first && nodes[down].flow < down_least.0 {
                    down_least = (nodes[down].flow, down);
                }
                down = nodes[down].parent as usize;
            } else {
                if up < first && nodes[up].flow <= up_least.0 {
                    up_least = (nodes[up].flow, up);
                }
                up = nodes[up].parent as usize;
            }
        }
        let join = down;
        let ((units, top), inner, outer, shift) = if down_least.0 < up_least.0 {
            (down_least, source, target, -gain)
        } else {
            (up_least, target, source, gain)
        };

        // The subtree under `top` will hang from `outer` by `inner`.
        let moved = nodes[top].size;
        let along = if inner == source { -units } else { units };
        let mut node = outer;
        while node != join {
            nodes[node].flow += if node >= first { -along } else { along };
            nodes[node].size += moved;
            node = nodes[node].parent as usize;
        }
        node = nodes[top].parent as usize;
        while node != join {
            nodes[node].flow += if node >= first { along } else { -along };
            nodes[node].size -= moved;
            node = nodes[node].parent as usize;
        }
        self.detach(top);
        let tail =
            self.turn(inner, top, Node { parent: outer as u32, size: moved, flow: units }, along);
        self.attach(inner, tail, outer);

        // Only differences count, so the smaller side may move, if the root stays near zero.
        let (moved, rest) = (moved as usize, self.order.len() + 1 - moved as usize);
        if rest < moved && (self.potential[self.root()] - shift).abs() < leeway {
            self.shift(self.next[tail as usize], self.previous[inner], rest, -shift);
        } else {
            self.shift(inner as u32, tail, moved, shift);
        }
    }

    /// Adds to the potentials of a run of `count` nodes. Each step waits for a load, so walking in
    /// from both ends at once is twice as fast.
    #[inline]
    fn shift(&mut self, head: u32, tail: u32, count: usize, shift: f64) {
        let (next, previous) = (&self.next[..], &self.previous[..]);
        let (potential, mut head, mut tail) =
            (&mut self.potential[..], head as usize, tail as usize);
        for _ in 0..count / 2 {
            potential[head] += shift;
            potential[tail] += shift;
            (head, tail) = (next[head] as usize, previous[tail] as usize);
        }
        if count % 2 == 1 {
            potential[head] += shift;
        }
    }

    #[inline]
    fn link(&mut self, first: u32, second: u32) {
        self.next[first as usize] = second;
        self.previous[second as usize] = first;
    }

    /// Replaces `old` by `new` as the end of the subtrees of `node` and its ancestors.
    #[inline]
    fn replace_last(&mut self, mut node: usize, old: u32, new: u32) {
        while self.last[node] == old && old != new {
            self.last[node] = new;
            node = self.nodes[node].parent as usize;
        }
    }

    /// Takes the subtree under `top` out of the ring.
    #[inline]
    fn detach(&mut self, top: usize) {
        let (before, last) = (self.previous[top], self.last[top]);
        self.link(before, self.next[last as usize]);
        self.replace_last(self.nodes[top].parent as usize, last, before);
    }

    /// Makes `inner` the head of the detached subtree under `top`, with `arc` to its new parent,
    /// and sends `along` up the path between them. Returns the subtree's new last node.
    #[inline]
    fn turn(&mut self, inner: usize, top: usize, mut arc: Node, along: i64) -> u32 {
        let moved = arc.size;
        let mut node = inner;
        let mut tail = self.last[inner];
        let (mut before, mut after) = (self.previous[inner], self.next[tail as usize]);
        loop {
            let old = std::mem::replace(&mut self.nodes[node], arc);
            if node == top {
                break;
            }
            let flow = old.flow + if node >= self.first_source { along } else { -along };
            arc = Node { parent: node as u32, size: moved - old.size, flow };
            // The old parent follows, with what stood before and after this node's subtree.
            let parent = old.parent as usize;
            let (before_parent, last) = (self.previous[parent], self.last[parent]);
            self.link(tail, old.parent);
            tail = before;
            if last != self.last[node] {
                let after_parent = self.next[last as usize];
                self.link(tail, after);
                (tail, after) = (last, after_parent);
            }
            (node, before) = (parent, before_parent);
        }
        while node != inner {
            self.last[node] = tail;
            node = self.nodes[node].parent as usize;
        }
        self.last[inner] = tail;
        tail
    }

    /// Puts the run from `head` to `tail` into the ring as the first child of `parent`.
    #[inline]
    fn attach(&mut self, head: usize, tail: u32, parent: usize) {
        self.link(tail, self.next[parent]);
        self.link(parent as u32, head as u32);
        self.replace_last(parent, parent as u32, tail);
    }
}
