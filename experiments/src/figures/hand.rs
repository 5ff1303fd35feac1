//! A hand against a turned copy and against its mirror image, under three costs.

use anyhow::Result;
use gw_plot::{Cloud, Figure};
use gw_solve::{Cost, Method, Solution, Status};
use ndarray::Array2;

use super::report::{Claim, Finding, Outcome, Table};
use super::{Size, fit, runs, shapes};

/// The paper's mix: just inside the range where CGW is convex.
pub(super) const T: f64 = 0.501;
/// A distance below this share of the scale is zero within rounding, whose square root it shows.
const ZERO: f64 = 1e-6;

pub(super) fn points(size: Size) -> usize {
    size.pick(100, 298)
}

pub(super) fn run(size: Size) -> Result<Outcome> {
    let hand = shapes::hand(points(size));
    let others = [("turned", shapes::turned(&hand, -50.0)), ("mirrored", shapes::mirrored(&hand))];
    let mut table = Table::new("hand", "target,cost,distance,lower_bound,status");
    let (mut charts, mut solutions) = (Vec::new(), Vec::new());
    for (target, other) in &others {
        for cost in [Cost::Gw2, Cost::Igw, Cost::Cgw] {
            let mut settings = runs::settings(cost.clone(), Method::Auto, 1e-3);
            settings.t = (cost == Cost::Cgw).then_some(T);
            let solution = runs::solve(&hand, other, &settings)?;
            table.row(&[
                target,
                &cost,
                &solution.distance,
                &solution.lower_bound,
                &solution.status,
            ]);

            let name = cost.to_string().to_uppercase();
            let caption = format!("{target}: {name} = {:.3}", solution.distance);
            let plan = solution.plan.iter().map(|flow| (flow.source, flow.target, flow.mass));
            let (reference, other) =
                (Cloud::new("right hand", hand.view()), Cloud::new(&caption, other.view()));
            // Each row starts with the reference.
            let pair = gw_plot::matching(reference, other, plan).into_iter();
            let pair = pair.map(|chart| chart.including_x([-0.9, 0.9]).including_y([-1.0, 1.0]));
            charts.extend(pair.skip(usize::from(cost != Cost::Gw2)));
            solutions.push(solution);
        }
    }

    let zero = |claim, first: usize, last: usize| {
        let [_, worst] = fit::range(solutions[first..=last].iter().map(|s| s.distance / s.scale));
        let measured = format!("The largest is {worst:.1e} of the scale.");
        Finding { claim: Claim::Paper(claim), measured, agrees: worst < ZERO }
    };
    let chiral = &solutions[5];
    let findings = vec![
        zero("All three distances to a turned copy are zero (below 1e-6 of the scale).", 0, 2),
        zero("GW2 and IGW are zero on the mirror image too.", 3, 4),
        Finding {
            claim: Claim::Paper("CGW is not zero on the mirror image."),
            measured: format!(
                "It is proven to lie in [{:.5}, {:.5}].",
                chiral.lower_bound, chiral.distance
            ),
            agrees: chiral.status == Status::Optimal && chiral.lower_bound > ZERO * chiral.scale,
        },
        thumb_to_little_finger(&hand, chiral),
    ];
    Ok(Outcome {
        figure: Figure::new(charts, 4).panel_size(250, 290),
        tables: vec![table],
        findings,
    })
}

/// The mirror image has the hand's own rows, so a plan's target is also a place on the hand.
fn thumb_to_little_finger(hand: &Array2<f64>, chiral: &Solution) -> Finding {
    let [left, right] = fit::range(hand.column(0).iter().copied());
    let flows = chiral.plan.iter().filter(|flow| hand[[flow.source, 0]] == left);
    let [across, _] =
        fit::range(flows.map(|flow| (hand[[flow.target, 0]] - left) / (right - left)));
    Finding {
        claim: Claim::Paper(
            "The CGW plan takes the thumb to the little finger (the last fifth of the hand's width).",
        ),
        measured: format!("The thumb's tip lands {:.0}% of the way across.", 100.0 * across),
        agrees: across > 0.8,
    }
}
