//! Input that describes no problem.

use gw_ot::{Answer, Error, Exact, Lp, Request, Transport, cheapest};
use ndarray::{Array2, array};

use crate::case::Case;

#[test]
fn bad_clouds_are_named() {
    let (x, a) = (array![[0.0], [1.0]], array![1.0, 1.0]);
    let refusal = |y: Array2<f64>, b: &[f64]| {
        Exact::new(x.view(), a.view(), y.view(), b.into()).unwrap_err().to_string()
    };
    assert_eq!(refusal(x.clone(), &[1.0]), "expected 2 target weights, found 1");
    assert_eq!(refusal(x.clone(), &[1.0, -1.0]), "the target weights must not be negative");
    assert_eq!(
        refusal(x.clone(), &[0.0, 0.0]),
        "at least one of the target weights must be positive"
    );
    assert_eq!(refusal(array![[f64::NAN]], &[1.0]), "the target coordinates must all be finite");
    assert_eq!(
        refusal(Array2::zeros((1, 0)), &[1.0]),
        "expected 1 or more coordinates per point, found 0"
    );
    let costs = array![[0.0, f64::INFINITY], [1.0, 2.0]];
    assert_eq!(cheapest(costs.view(), a.view(), a.view()).unwrap_err(), Error::NotFinite("costs"));
}

#[test]
fn bad_requests_are_named() {
    let (mut case, other) = (Case::plain(5, 5, false), Case::plain(6, 6, false));
    case.x *= 1e100;
    let refusal = |request| case.exact().solve(&request, &mut Answer::default()).unwrap_err();
    assert!(matches!(refusal(Request::new(&[1.0])), Error::Length { expected: 9, found: 1, .. }));
    assert!(matches!(refusal(Request::new(&[f64::NAN; 9])), Error::NotFinite(_)));
    assert_eq!(refusal(Request::new(&[1e300; 9])), Error::Overflow);
    let warm = other.solve(&other.exact(), other.request()).warm_start();
    assert!(matches!(refusal(case.request().warm(Some(&warm))), Error::Length { .. }));
}

#[test]
fn the_lp_refuses_large_problems() {
    let Case { x, a, y, b, .. } = Case::plain(200, 100, false);
    let refusal = Lp::new(x.view(), a.view(), y.view(), b.view()).unwrap_err();
    assert!(matches!(refusal, Error::TooLarge { pairs: 20_000, .. }));
}
