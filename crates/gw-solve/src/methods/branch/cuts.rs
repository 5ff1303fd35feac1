//! What transports have taught a search: half-spaces that hold `P`, each with a point of `P`.

use std::sync::Arc;

use crate::model::vector::norm;
use crate::oracle::support::Vertex;
use crate::problem::Problem;

/// `direction · point ≤ bound` for every point of `P`.
pub(super) struct Cut {
    /// Of unit length.
    pub(super) direction: Vec<f64>,
    pub(super) bound: f64,
    /// The plan found along the direction. Its flows are kept only where a mix may need them.
    pub(super) vertex: Arc<Vertex>,
}

impl Cut {
    /// The bound along the direction that this cut was made for, at its original length.
    pub(super) fn bound_along(&self, direction: &[f64]) -> f64 {
        self.bound * norm(direction)
    }

    fn bytes(&self) -> usize {
        let Vertex { point, plan, warm } = &*self.vertex;
        let allocations = 6 * 32;
        let fixed = size_of::<Self>() + size_of::<Vertex>() + allocations;
        fixed + 2 * size_of_val(&point[..]) + size_of_val(&plan[..]) + warm.bytes()
    }
}

const LANES: usize = 16;

/// The cuts of finished steps. The latest can be searched; the rest stay while a region uses them.
pub(super) struct Pool {
    /// A ring of the latest cuts.
    latest: Vec<Arc<Cut>>,
    capacity: usize,
    next: usize,
    /// For each block of the ring: each coordinate of the directions, then the bounds. Single
    /// precision is enough to choose a cut.
    blocks: Vec<[f32; LANES]>,
    coordinates: usize,
    older: Vec<Arc<Cut>>,
    /// The length at which `older` is next swept.
    sweep_at: usize,
    bytes: usize,
}

impl Pool {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            latest: Vec::new(),
            // A scan of this many costs a small part of a transport.
            capacity: (problem.points().pow(2) * 2 / 5).clamp(16, 32768),
            next: 0,
            blocks: Vec::new(),
            coordinates: problem.coordinates(),
            older: Vec::new(),
            sweep_at: 1024,
            bytes: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn extend(&mut self, cuts: Vec<Arc<Cut>>) {
        let stride = self.coordinates + 1;
        for cut in cuts {
            self.bytes += cut.bytes();
            let (block, lane) = (self.next / LANES * stride, self.next % LANES);
            if block == self.blocks.len() {
                self.blocks.resize(block + stride, [0.0; LANES]);
            }
            for (row, &entry) in
                self.blocks[block..].iter_mut().zip(cut.direction.iter().chain([&cut.bound]))
            {
                row[lane] = entry as f32;
            }
            match self.latest.get_mut(self.next) {
                Some(slot) => self.older.push(std::mem::replace(slot, cut)),
                None => self.latest.push(cut),
            }
            self.next = (self.next + 1) % self.capacity;
        }
        if self.older.len() >= self.sweep_at {
            let unused = self.older.extract_if(.., |cut| Arc::strong_count(cut) == 1);
            self.bytes -= unused.map(|cut| cut.bytes()).sum::<usize>();
            self.sweep_at = self.older.len() * 5 / 4 + 1024;
        }
    }

    /// Among the latest cuts, the one with the largest positive
    /// `direction · vector − bound_weight · bound`.
    pub(super) fn best(&self, vector: &[f64], bound_weight: f64) -> Option<&Arc<Cut>> {
        pulp::Arch::new().dispatch(Scan(self, vector, bound_weight))
    }

    #[inline(always)]
    fn scan(&self, vector: &[f64], bound_weight: f64) -> Option<&Arc<Cut>> {
        let (mut scores, mut places) = ([0f32; LANES], [0u32; LANES]);
        for (place, block) in self.blocks.chunks_exact(self.coordinates + 1).enumerate() {
            let mut score = block[self.coordinates];
            score.iter_mut().for_each(|bound| *bound *= -bound_weight as f32);
            for (row, &entry) in block.iter().zip(vector) {
                for lane in 0..LANES {
                    score[lane] += entry as f32 * row[lane];
                }
            }
            for lane in 0..LANES {
                let better = score[lane] > scores[lane];
                places[lane] = if better { place as u32 } else { places[lane] };
                scores[lane] = if better { score[lane] } else { scores[lane] };
            }
        }
        let lane = (0..LANES)
            .filter(|&lane| scores[lane] > 0.0)
            .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))?;
        self.latest.get(places[lane] as usize * LANES + lane)
    }
}

/// [`Pool::scan`] as a type, which has it compiled for every set of vector instructions.
struct Scan<'a, 'v>(&'a Pool, &'v [f64], f64);

impl<'a> pulp::WithSimd for Scan<'a, '_> {
    type Output = Option<&'a Arc<Cut>>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        self.0.scan(self.1, self.2)
    }
}
