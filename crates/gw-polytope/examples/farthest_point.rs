//! Proves how far an ellipsoid reaches from the origin, knowing it only by its support function.
//!
//! Run it with `cargo run -p gw-polytope --example farthest_point`.

use gw_polytope::{Budget, Error, Sandwich, Start, Support};

const CENTRE: [f64; 3] = [1.0, 2.0, 0.5];
const HALF_AXES: [f64; 3] = [3.0, 1.0, 0.2];

fn length(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |length, entry| entry.hypot(length))
}

/// How far the ellipsoid reaches along a direction, and the point that does.
fn support(direction: &[f64]) -> (f64, Vec<f64>) {
    let pull = [0, 1, 2].map(|k| HALF_AXES[k] * direction[k]);
    let point: Vec<f64> =
        (0..3).map(|k| CENTRE[k] + HALF_AXES[k] * pull[k] / length(&pull)).collect();
    (point.iter().zip(direction).map(|(x, g)| x * g).sum(), point)
}

fn main() -> Result<(), Error> {
    let budget = Budget::UNLIMITED;
    let mut boxes = Sandwich::new(3, 10.0, Start::Simplex, budget, |direction| {
        let (upper, point) = support(direction);
        Some(Support::new(upper, point))
    })?;
    let mut reached = 0f64;
    for cuts in 0..=30 {
        // A convex function is largest at a vertex of the outer box.
        let (vertex, farthest) = boxes.best_vertex(budget, length)?;
        let (upper, point) = support(&vertex);
        reached = reached.max(length(&point));
        if cuts % 5 == 0 {
            println!("{cuts:2} cuts: from {reached:.6} to {:.6}", farthest + boxes.thickness());
        }
        boxes.cut(&vertex, upper, budget)?;
    }
    Ok(())
}
