//! The best map, against a list of all maps.

use gw_chem::{Graph, Maps, Mismatch};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[derive(Clone, Default)]
struct Sketch {
    labels: Vec<&'static str>,
    bonds: Vec<[usize; 2]>,
}

impl Sketch {
    fn carbons(count: usize, bonds: impl IntoIterator<Item = [usize; 2]>) -> Self {
        Self { labels: vec!["C"; count], bonds: bonds.into_iter().collect() }
    }

    /// A ring whose atoms are also joined to those a few steps on.
    fn circulant(count: usize, steps: &[usize]) -> Self {
        let bonds = (0..count).flat_map(|i| steps.iter().map(move |step| [i, (i + step) % count]));
        Self::carbons(count, bonds)
    }

    /// A generalised Petersen graph: prisms, the cube, the dodecahedron.
    fn cage(count: usize, step: usize) -> Self {
        let bonds =
            |i| [[i, (i + 1) % count], [i, count + i], [count + i, count + (i + step) % count]];
        Self::carbons(2 * count, (0..count).flat_map(bonds))
    }

    /// Adds a copy of `other`, whose first atom is bonded to `anchor`.
    fn with(mut self, other: &Self, anchor: Option<usize>) -> Self {
        let start = self.labels.len();
        self.labels.extend(&other.labels);
        self.bonds.extend(other.bonds.iter().map(|ends| ends.map(|atom| start + atom)));
        self.bonds.extend(anchor.map(|anchor| [anchor, start]));
        self
    }

    fn random(random: &mut Pcg64Mcg) -> Self {
        let (count, density) = (random.random_range(1..8), random.random_range(0.1..0.9));
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        let mut sketch = Self::carbons(count, pairs.filter(|_| random.random_bool(density)));
        sketch.labels.iter_mut().filter(|_| random.random_bool(0.1)).for_each(|label| *label = "N");
        sketch
    }

    fn shuffled(&self, random: &mut Pcg64Mcg) -> Self {
        let mut images: Vec<usize> = (0..self.labels.len()).collect();
        images.shuffle(random);
        let mut labels = self.labels.clone();
        images.iter().zip(&self.labels).for_each(|(&image, label)| labels[image] = label);
        Self { labels, bonds: self.bonds.iter().map(|ends| ends.map(|a| images[a])).collect() }
    }

    fn graph(&self) -> Graph {
        Graph::new(&self.labels, &self.bonds).unwrap()
    }

    /// Every map onto `other`, by plain backtracking.
    fn maps_onto(&self, other: &Self) -> Vec<Vec<usize>> {
        let count = self.labels.len();
        let [here, there] = [self, other].map(|sketch| {
            let mut joined = vec![vec![false; sketch.labels.len()]; sketch.labels.len()];
            sketch.bonds.iter().for_each(|&[a, b]| (joined[a][b], joined[b][a]) = (true, true));
            joined
        });
        let mut maps = if count == other.labels.len() { vec![vec![]] } else { vec![] };
        for atom in 0..count {
            let fits = |map: &[usize], image: usize| {
                self.labels[atom] == other.labels[image]
                    && (0..atom).all(|a| map[a] != image && here[atom][a] == there[image][map[a]])
            };
            let longer = maps.iter().flat_map(|map: &Vec<usize>| {
                (0..count).filter(|&image| fits(map, image)).map(|i| [&map[..], &[i]].concat())
            });
            maps = longer.collect();
        }
        maps
    }
}

fn check(a: &Sketch, b: &Sketch, random: &mut Pcg64Mcg) {
    let all = a.maps_onto(b);
    let Ok(maps) = Maps::new(&a.graph(), &b.graph()) else { return assert!(all.is_empty()) };
    assert!(all.contains(&maps.any()));
    let mut listed = maps.all(all.len()).unwrap();
    listed.sort();
    assert_eq!((&listed, maps.all(all.len() - 1)), (&all, None));
    let count = a.labels.len();
    for _ in 0..3 {
        let scores: Vec<f64> = (0..count * count).map(|_| random.random_range(-1.0..1.0)).collect();
        let score = |atom: usize, image: usize| scores[atom * count + image];
        let total = |map: &Vec<usize>| (0..count).map(|atom| score(atom, map[atom])).sum::<f64>();
        let highest = all.iter().map(total).fold(f64::NEG_INFINITY, f64::max);
        let best = maps.best(score, &|| false).unwrap();
        assert!(all.contains(&best.images));
        assert!((total(&best.images) - highest).abs() < 1e-12);
        assert!((best.bound - highest).abs() < 1e-12);
    }
    let [here, there] = maps.orbits();
    for (atom, image) in (0..count).flat_map(|atom| (0..count).map(move |image| (atom, image))) {
        assert_eq!(here[atom] == there[image], all.iter().any(|map| map[atom] == image));
    }
}

#[test]
fn random_graphs_agree_with_a_list_of_all_maps() {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    for _ in 0..600 {
        let (a, other) = (Sketch::random(random), Sketch::random(random));
        check(&a, &a.shuffled(random), random);
        check(&a, &other, random);
    }
}

#[test]
fn rings_cages_and_clusters_agree_with_a_list_of_all_maps() {
    let random = &mut Pcg64Mcg::seed_from_u64(2);
    let ring = |count| Sketch::circulant(count, &[1]);
    let water = Sketch { labels: vec!["O", "H", "H"], bonds: vec![[0, 1], [0, 2]] };
    // Four-membered rings that share corners, and close into one large ring.
    let spiro = (0..4).flat_map(|i| [1, 2].map(|side| (3 * i, 3 * i + side)));
    let sketches = [
        Sketch::carbons(
            12,
            spiro.flat_map(|(corner, side)| [[corner, side], [side, (corner + 3) % 12]]),
        ),
        ring(12),
        ring(6).with(&ring(6), None),
        ring(6).with(&ring(3), None).with(&ring(3), None),
        Sketch::circulant(12, &[1, 6]),
        Sketch::circulant(6, &[1, 2]),
        Sketch::cage(6, 1),
        Sketch::cage(6, 2),
        Sketch::cage(4, 1),
        Sketch::cage(5, 2),
        (0..3).fold(ring(3), |all, anchor| all.with(&ring(4), Some(anchor))),
        (0..4).fold(Sketch::default(), |all, _| all.with(&water, None)),
    ];
    for (a, b) in sketches.iter().flat_map(|a| sketches.iter().map(move |b| (a, b))) {
        check(a, &b.shuffled(random), random);
    }
}

#[test]
fn a_planted_map_is_found_among_too_many_to_list() {
    let random = &mut Pcg64Mcg::seed_from_u64(3);
    let branch =
        |twig: Sketch| (0..3).fold(Sketch::carbons(1, []), |all, _| all.with(&twig, Some(0)));
    let tree = (0..3).fold(Sketch::carbons(1, []), |twig, _| branch(twig));
    let decorated = (0..20).fold(Sketch::cage(10, 2), |all, atom| all.with(&tree, Some(atom)));
    let cluster = (0..100).fold(Sketch::default(), |all, _| all.with(&Sketch::cage(3, 1), None));
    for sketch in [decorated, cluster, Sketch::circulant(200, &[1])] {
        let graph = sketch.graph();
        let maps = Maps::new(&graph, &graph).unwrap();
        let noise: Vec<f64> = (0..997).map(|_| random.random()).collect();
        let planted = maps.best(|a, b| noise[(a * 31 + b * b) % 997], &|| false).unwrap().images;
        assert!(graph.is_kept_by(&planted));
        let best = maps.best(|atom, image| f64::from(planted[atom] == image), &|| false).unwrap();
        assert_eq!(best.images, planted);
        assert_eq!(maps.best(|_, _| 0.0, &|| true), None);
    }
}

#[test]
fn a_mismatch_says_how_the_molecules_differ() {
    let message = |labels: [&str; 2], bonds: [&[[usize; 2]]; 2]| {
        let [a, b] = [0, 1].map(|side| {
            Graph::new(&labels[side].split(' ').collect::<Vec<_>>(), bonds[side]).unwrap()
        });
        Maps::new(&a, &b).err().as_ref().map(Mismatch::to_string).unwrap()
    };
    let chain = [[0, 1], [1, 2], [2, 3]];
    assert_eq!(
        message(["C C O Br", "C C C O"], [&chain; 2]),
        "the atoms differ: C2 Br O against C3 O"
    );
    let ether = message(["C C C O", "C C O C"], [&chain; 2]);
    assert!(ether.ends_with("C–C 2 against 1, C–O 1 against 2"), "{ether}");
    let branched = message(["C C C C"; 2], [&chain, &[[0, 1], [0, 2], [0, 3]]]);
    assert!(branched.ends_with("C bonded to C2, 2 against 0"), "{branched}");
}
