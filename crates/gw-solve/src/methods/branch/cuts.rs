//! What transports have taught a search: half-spaces that hold `P`, each with a point of `P`.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::model::vector::norm;
use crate::oracle::support::{Vertex, Warm};
use crate::search::context::Context;

/// `direction · point ≤ bound` for every point of `P`.
pub(super) struct Cut {
    /// Of unit length.
    pub(super) direction: Vec<f64>,
    pub(super) bound: f64,
    /// The plan found along the direction. Its flows are kept only where a mix may need them.
    pub(super) vertex: Arc<Vertex>,
    /// Whether the vertex is only an estimate, with no plan behind it.
    pub(super) is_estimate: bool,
    /// Until the pool needs the room.
    warm: Mutex<Option<Warm>>,
}

impl Cut {
    pub(super) fn new(direction: Vec<f64>, bound: f64, mut vertex: Vertex, may_mix: bool) -> Self {
        let (is_estimate, warm) = (vertex.plan.is_empty(), Mutex::new(Some(vertex.warm.clone())));
        if is_estimate || !may_mix {
            (vertex.plan, vertex.warm) = Default::default();
        }
        Self { direction, bound, vertex: Arc::new(vertex), is_estimate, warm }
    }

    pub(super) fn warm(&self) -> Option<Warm> {
        self.held().clone()
    }

    fn held(&self) -> MutexGuard<'_, Option<Warm>> {
        self.warm.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The bound along the direction that this cut was made for, at its original length.
    pub(super) fn bound_along(&self, direction: &[f64]) -> f64 {
        self.bound * norm(direction)
    }

    fn bytes(&self) -> usize {
        let Vertex { point, plan, warm } = &*self.vertex;
        let warm = self.held().as_ref().unwrap_or(warm).bytes();
        let allocations = 6 * 32;
        let fixed = size_of::<Self>() + size_of::<Vertex>() + allocations;
        fixed + 2 * size_of_val(&point[..]) + size_of_val(&plan[..]) + warm
    }
}

const LANES: usize = 16;
/// The share of the memory limit from which the oldest cuts lose their warm starts.
const WARM_SHARE: usize = 4;
const FEWEST_WARM: usize = 64;

/// The cuts of finished steps. The latest can be searched; the rest stay while a region uses them.
pub(super) struct Pool {
    /// A ring of the latest cuts.
    latest: Vec<Arc<Cut>>,
    capacity: usize,
    next: usize,
    /// For each block of the ring: each coordinate of the directions, then the bounds, then
    /// infinity for a cut that has lost its warm start. Single precision is enough to choose a cut.
    blocks: Vec<[f32; LANES]>,
    coordinates: usize,
    older: Vec<Arc<Cut>>,
    /// The length at which `older` is next swept.
    sweep_at: usize,
    bytes: usize,
    /// How many of the latest cuts still have their warm starts, and the bytes that call for fewer.
    warm_cuts: usize,
    room: usize,
}

impl Pool {
    pub(super) fn new(Context { problem, settings, .. }: Context<'_>) -> Self {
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
            warm_cuts: 0,
            room: settings.memory_limit / WARM_SHARE,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn extend(&mut self, cuts: Vec<Arc<Cut>>) {
        let stride = self.coordinates + 2;
        for cut in cuts {
            self.bytes += cut.bytes();
            let (block, lane) = (self.next / LANES * stride, self.next % LANES);
            if block == self.blocks.len() {
                self.blocks.resize(block + stride, [0.0; LANES]);
            }
            for (row, &entry) in
                self.blocks[block..].iter_mut().zip(cut.direction.iter().chain([&cut.bound, &0.0]))
            {
                row[lane] = entry as f32;
            }
            match self.latest.get_mut(self.next) {
                Some(slot) => self.older.push(std::mem::replace(slot, cut)),
                None => self.latest.push(cut),
            }
            self.next = (self.next + 1) % self.capacity;
            self.warm_cuts = (self.warm_cuts + 1).min(self.capacity);
        }
        while self.bytes > self.room && self.warm_cuts > self.capacity.min(FEWEST_WARM) {
            let oldest = (self.next + self.capacity - self.warm_cuts) % self.capacity;
            let cut = &self.latest[oldest];
            self.bytes -= cut.bytes();
            *cut.held() = None;
            self.bytes += cut.bytes();
            self.blocks[oldest / LANES * stride + stride - 1][oldest % LANES] = f32::INFINITY;
            self.warm_cuts -= 1;
        }
        if self.older.len() >= self.sweep_at {
            let unused = self.older.extract_if(.., |cut| Arc::strong_count(cut) == 1);
            self.bytes -= unused.map(|cut| cut.bytes()).sum::<usize>();
            self.sweep_at = self.older.len() * 5 / 4 + 1024;
        }
    }

    /// Among the latest cuts, the one that a point violates most.
    pub(super) fn most_violated(&self, point: &[f64]) -> Option<&Arc<Cut>> {
        pulp::Arch::new().dispatch(Scan(self, point, self.coordinates))
    }

    /// Among those with a warm start, the one whose direction is nearest.
    pub(super) fn nearest(&self, direction: &[f64]) -> Option<&Arc<Cut>> {
        pulp::Arch::new().dispatch(Scan(self, direction, self.coordinates + 1))
    }

    /// The cut with the largest positive `direction · vector`, less its entry in the row `penalty`.
    #[inline(always)]
    fn scan(&self, vector: &[f64], penalty: usize) -> Option<&Arc<Cut>> {
        let (mut scores, mut places) = ([0f32; LANES], [0u32; LANES]);
        for (place, block) in self.blocks.chunks_exact(self.coordinates + 2).enumerate() {
            let mut score = block[penalty].map(|entry| -entry);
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
struct Scan<'a, 'v>(&'a Pool, &'v [f64], usize);

impl<'a> pulp::WithSimd for Scan<'a, '_> {
    type Output = Option<&'a Arc<Cut>>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        self.0.scan(self.1, self.2)
    }
}
