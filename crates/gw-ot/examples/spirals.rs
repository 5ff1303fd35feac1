//! Moves one weighted spiral onto another: first for a bound alone, then for the plan.
//!
//! Run it with `cargo run -p gw-ot --example spirals`.

use gw_ot::ndarray::{Array1, Array2};
use gw_ot::{Answer, Error, Exact, Request, Transport};

/// Points in a disc, and weights that grow outwards.
fn spiral(points: usize, step: f64) -> (Array2<f64>, Array1<f64>) {
    let radii = Array1::from_shape_fn(points, |point| ((point + 1) as f64 / points as f64).sqrt());
    let place = |(point, axis): (usize, usize)| {
        let angle = step * point as f64;
        radii[point] * [angle.cos(), angle.sin()][axis]
    };
    (Array2::from_shape_fn((points, 2), place), radii)
}

fn main() -> Result<(), Error> {
    let ((x, a), (y, b)) = (spiral(3000, 2.4), spiral(2000, 1.7));
    let transport = Exact::new(x.view(), a.view(), y.view(), b.view())?;
    // Along the identity, the plan with the highest score has the least squared distance.
    let identity = [1.0, 0.0, 0.0, 1.0];
    let mut answer = Answer::default();

    transport.solve(&Request::new(&identity).bound_only(0.5), &mut answer)?;
    println!("no plan scores more than {:.6}", answer.bound());

    let warm = answer.warm_start();
    transport.solve(&Request::new(&identity).warm(Some(&warm)), &mut answer)?;
    println!("the best one scores {:.6}, with {} flows", answer.value(), answer.plan().len());
    Ok(())
}
