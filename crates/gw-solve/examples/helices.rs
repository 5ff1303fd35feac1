//! Compares a helix with a bent copy and with its mirror image, under each cost.
//!
//! Run it with `cargo run -p gw-solve --example helices`.

use gw_solve::ndarray::Array2;
use gw_solve::{Cost, Error, Settings, Shape, distance};

fn helix(points: usize, bend: f64) -> Result<Shape, Error> {
    Shape::new(Array2::from_shape_fn((points, 3), |(point, axis)| {
        let angle = 9.0 * point as f64 / (points - 1) as f64;
        [angle.cos() + bend * angle * angle, angle.sin(), 0.6 * angle][axis]
    }))
}

fn main() -> Result<(), Error> {
    // The shapes need neither the same number of points nor any order.
    let (straight, bent) = (helix(24, 0.0)?, helix(30, 0.005)?);
    let mut settings = Settings::default();
    settings.rtol = 0.01;
    for cost in [Cost::Cgw, Cost::Igw, Cost::Procrustes] {
        settings.cost = cost;
        for (name, other) in [("bent", &bent), ("mirrored", &bent.mirrored())] {
            let found = distance(&straight, other, &settings)?;
            let (cost, low, high) = (found.cost, found.lower_bound, found.distance);
            println!("{cost:10} {name:8} from {low:.4} to {high:.4} ({})", found.status);
        }
    }
    Ok(())
}
