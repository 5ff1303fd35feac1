//! The basis of the network simplex method: a spanning tree with its flows and potentials.
//!
//! Sources come first among the nodes, then targets, then a root that holds whatever mass is not
//! yet shipped. Every arc runs from a source or the root to a target or the root, so a node's kind
//! gives the direction of the arc to its parent. Flows and potentials are integers and the tree
//! stays strongly feasible, so ties cannot make the method cycle.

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
pub(crate) struct Tree {
    sources: usize,
    nodes: Vec<Node>,
    /// The nodes in preorder, as a ring.
    next: Vec<u32>,
    previous: Vec<u32>,
    /// The last node of each subtree in that order.
    last: Vec<u32>,
    /// An arc of the tree scores its target's potential less its source's.
    pub(crate) potential: Vec<i64>,
}

impl Tree {
    /// Starts with nothing shipped, and with the given potentials for sources, then targets.
    pub(crate) fn reset(&mut self, a: &[i64], b: &[i64], potentials: impl Iterator<Item = i64>) {
        let root = (a.len() + b.len()) as u32;
        self.sources = a.len();
        self.nodes.clear();
        self.nodes.extend(a.iter().chain(b).map(|&flow| Node { parent: root, size: 1, flow }));
        self.nodes.push(Node { parent: root, size: root + 1, flow: 0 });
        self.next.clear();
        self.next.extend((1..=root).chain([0]));
        self.previous.clear();
        self.previous.extend([root].into_iter().chain(0..root));
        self.last.clear();
        self.last.extend((0..root).chain([root - 1]));
        self.potential.clear();
        self.potential.extend(potentials.chain([0]));
    }

    /// The positive flows, as source, target and units. What is not shipped yet is paired off in
    /// index order, so the marginals always hold.
    pub(crate) fn flows(&self, mut emit: impl FnMut(usize, usize, i64)) {
        let (n, root) = (self.sources, self.nodes.len() - 1);
        let unshipped = |j: &usize| self.nodes[*j].parent as usize == root;
        let mut wanting = (n..root).filter(unshipped).map(|j| (j - n, self.nodes[j].flow));
        let mut open = (0, 0);
        for (node, &Node { parent, mut flow, .. }) in self.nodes[..root].iter().enumerate() {
            let parent = parent as usize;
            if parent != root && flow > 0 {
                emit(node.min(parent), node.max(parent) - n, flow);
            }
            while parent == root && node < n && flow > 0 {
                if open.1 == 0 {
                    let Some(next) = wanting.next() else { break };
                    open = next;
                    continue;
                }
                let units = flow.min(open.1);
                emit(node, open.0, units);
                flow -= units;
                open.1 -= units;
            }
        }
    }

    /// Brings in the arc from `source` to `target`, whose score exceeds the potentials' by `gain`.
    #[inline]
    pub(crate) fn pivot(&mut self, source: usize, target: usize, gain: i64) {
        let n = self.sources;
        let target = n + target;
        let nodes = &mut self.nodes[..];

        // Mass will go down from the join to the source, across, and up again. Of the arcs that
        // empty first, the last one on that tour leaves.
        let (mut down, mut up) = (source, target);
        let (mut down_least, mut up_least) = ((i64::MAX, 0), (i64::MAX, 0));
        while down != up {
            if nodes[down].size < nodes[up].size {
                if down < n && nodes[down].flow < down_least.0 {
                    down_least = (nodes[down].flow, down);
                }
                down = nodes[down].parent as usize;
            } else {
                if up >= n && nodes[up].flow <= up_least.0 {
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
            nodes[node].flow += if node < n { -along } else { along };
            nodes[node].size += moved;
            node = nodes[node].parent as usize;
        }
        node = nodes[top].parent as usize;
        while node != join {
            nodes[node].flow += if node < n { along } else { -along };
            nodes[node].size -= moved;
            node = nodes[node].parent as usize;
        }
        self.detach(top);
        let tail =
            self.turn(inner, top, Node { parent: outer as u32, size: moved, flow: units }, along);
        self.attach(inner, tail, outer);

        let (next, potential) = (&self.next[..], &mut self.potential[..]);
        node = inner;
        for _ in 0..moved {
            potential[node] += shift;
            node = next[node] as usize;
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
            let flow = old.flow + if node < self.sources { along } else { -along };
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
