//! The cost of a plan from its definition, in exact arithmetic. It shares no code with the solver.

use std::cmp::Ordering;

use gw_solve::{Cost, Features, Solution};

use crate::case::{Case, Side};
use crate::number::Rational;
use crate::plans::Plan;

type Matrix = Vec<Vec<Rational>>;

/// A centred shape.
struct Centred {
    points: Matrix,
    norms: Vec<Rational>,
    /// The plan on which every point stays, and the reciprocal of its mass.
    stay: Plan,
    share: Rational,
    /// The mean of the norms, and the factor by which normalizing multiplies a squared length.
    trace: Rational,
    shrink: Rational,
}

impl Centred {
    fn new(side: &Side, normalize: bool) -> Self {
        let stay: Plan =
            side.weights.iter().enumerate().map(|(i, &w)| (i, i, Rational::of(w))).collect();
        let share = side.weights.iter().map(|&w| Rational::of(w)).sum::<Rational>().recip();
        let offset = |i: usize, k: usize| {
            let at = |i: usize| Rational::of(side.points[[i, k]]);
            mean(&stay, &share, |j, _| &at(i) - &at(j))
        };
        let (n, d) = side.points.dim();
        let points: Matrix = (0..n).map(|i| (0..d).map(|k| offset(i, k)).collect()).collect();
        let norms: Vec<Rational> =
            points.iter().map(|x| x.iter().map(Rational::square).sum()).collect();
        let trace = mean(&stay, &share, |i, _| norms[i].clone());
        let shrink =
            if normalize && trace.sign().is_gt() { trace.recip() } else { Rational::of(1.0) };
        Self { points, norms, stay, share, trace, shrink }
    }
}

fn mean(plan: &Plan, share: &Rational, term: impl Fn(usize, usize) -> Rational) -> Rational {
    &plan.iter().map(|(i, j, mass)| mass * &term(*i, *j)).sum() * share
}

fn cross_covariance(x: &Centred, y: &Centred, plan: &Plan, share: &Rational) -> Matrix {
    let entry = |k: usize, l: usize| mean(plan, share, |i, j| &x.points[i][k] * &y.points[j][l]);
    (0..x.points[0].len()).map(|k| (0..y.points[0].len()).map(|l| entry(k, l)).collect()).collect()
}

fn squares(matrix: &Matrix) -> Rational {
    matrix.iter().flatten().map(Rational::square).sum()
}

fn minor(matrix: &Matrix, row: usize, column: usize) -> Rational {
    let mut rest = matrix.clone();
    rest.remove(row);
    rest.iter_mut().for_each(|entries| drop(entries.remove(column)));
    determinant(&rest)
}

fn determinant(matrix: &Matrix) -> Rational {
    if matrix.is_empty() {
        return Rational::of(1.0);
    }
    let term = |j: usize| (&matrix[0][j] * &minor(matrix, 0, j)).times([1.0, -1.0][j % 2]);
    (0..matrix.len()).map(term).sum()
}

/// The cost of one plan: `rest − 2 max ⟨R, turned⟩` for `procrustes`, and else just `rest`.
pub(crate) struct Price {
    rest: Rational,
    /// The polynomial whose roots are all real, and whose largest root is that maximum.
    polynomial: Vec<Rational>,
}

impl Price {
    /// How the cost compares with the square of a distance.
    pub(crate) fn compare(&self, distance: f64) -> Ordering {
        // A number is above all the roots exactly if the polynomial and its derivatives are positive.
        let at = (&self.rest - &Rational::of(distance).square()).times(0.5);
        let (mut taylor, mut least) = (self.polynomial.clone(), Ordering::Greater);
        while taylor.len() > 1 && least.is_ge() {
            (1..taylor.len()).for_each(|k| taylor[k] = &taylor[k] + &(&taylor[k - 1] * &at));
            least = least.min(taylor.pop().expect("not empty").sign());
        }
        least
    }
}

/// From the highest power down. In 3D it is the characteristic polynomial of Horn's quaternion
/// matrix, whose roots are `±σ₁ ± σ₂ ± σ₃`.
fn best_turn(sigma: &Matrix, reflect: bool) -> Vec<Rational> {
    let (d, volume, [zero, one]) = (sigma.len(), determinant(sigma), [0.0, 1.0].map(Rational::of));
    let volume = volume.times(if reflect && volume.sign().is_lt() { -1.0 } else { 1.0 });
    match d {
        1 => vec![one, volume.times(-1.0)],
        2 => vec![one, zero, &volume.times(-2.0) - &squares(sigma)],
        _ => {
            let minors: Rational = (0..9).map(|k| minor(sigma, k / 3, k % 3).square()).sum();
            let constant = &squares(sigma).square() - &minors.times(4.0);
            vec![one, zero, squares(sigma).times(-2.0), volume.times(-8.0), constant]
        }
    }
}

pub(crate) struct Prices<'a> {
    case: &'a Case,
    /// It gives the defaults that the solver chose.
    solution: &'a Solution,
    shapes: [Centred; 2],
    share: Rational,
    own: Rational,
}

impl<'a> Prices<'a> {
    /// For plans whose masses sum to `total`.
    pub(crate) fn new(case: &'a Case, solution: &'a Solution, total: &Rational) -> Self {
        let shapes = case.sides.each_ref().map(|side| Centred::new(side, case.settings.normalize));
        let mut prices =
            Self { case, solution, shapes, share: total.recip(), own: Rational::of(0.0) };
        let own = |x: &Centred| match solution.cost {
            Cost::Procrustes => x.trace.clone(),
            _ => prices.q(x, x, &x.stay, &x.share),
        };
        prices.own = prices.shapes.iter().map(own).sum();
        prices
    }

    /// Normalizing is rational only where `Q` has degree 2.
    fn q(&self, x: &Centred, y: &Centred, plan: &Plan, share: &Rational) -> Rational {
        let sigma = cross_covariance(x, y, plan, share);
        let d = sigma.len();
        let volume = || determinant(&sigma).times((1..=d).product::<usize>() as f64);
        let q = match self.solution.cost {
            Cost::Igw => squares(&sigma),
            Cost::Dgw => volume(),
            Cost::Cgw => {
                let [t, length] =
                    [self.solution.t, self.solution.length].map(|x| Rational::of(x.unwrap()));
                let unit = (0..d)
                    .fold(length.square().square(), |unit, _| &unit * &length.square().recip());
                &(&t * &squares(&sigma)) + &(&(&Rational::of(1.0) - &t) * &(&volume() * &unit))
            }
            Cost::Gw2 => {
                let norms = mean(plan, share, |i, j| &x.norms[i] * &y.norms[j]);
                &squares(&sigma).times(4.0) + &(&norms + &(&x.trace * &y.trace)).times(2.0)
            }
            _ => self
                .case
                .forms
                .iter()
                .map(|(weight, terms)| form(terms, &sigma).times(*weight))
                .sum(),
        };
        &q * &(&x.shrink * &y.shrink)
    }

    fn feature_gap(&self, i: usize, j: usize) -> Rational {
        let [a, b] = &self.case.sides;
        let place = |side: &Side, i: usize| {
            Rational::of((side.weights.len() - 1).max(1) as f64).recip().times(i as f64)
        };
        match self.case.settings.features {
            None => Rational::of(0.0),
            Some(Features::Label) => Rational::of(f64::from(a.labels[i] != b.labels[j])),
            Some(Features::Sequence) => (&place(a, i) - &place(b, j)).square(),
            Some(_) => {
                let pairs = a.features.row(i).into_iter().zip(b.features.row(j));
                pairs.map(|(&f, &g)| (&Rational::of(f) - &Rational::of(g)).square()).sum()
            }
        }
    }

    pub(crate) fn of(&self, plan: &Plan) -> Price {
        let ([x, y], share) = (&self.shapes, &self.share);
        let features = mean(plan, share, |i, j| self.feature_gap(i, j));
        let rest = &self.own + &features.times(self.solution.feature_weight.unwrap_or(0.0));
        if self.solution.cost == Cost::Procrustes {
            let sigma = cross_covariance(x, y, plan, share);
            return Price {
                rest,
                polynomial: best_turn(&sigma, self.case.settings.allow_reflection),
            };
        }
        let rest = &rest - &self.q(x, y, plan, share).times(2.0);
        Price { rest, polynomial: [1.0, 0.0].map(Rational::of).to_vec() }
    }
}

fn form(terms: &[(Vec<usize>, f64)], sigma: &Matrix) -> Rational {
    let pairs = terms.iter().flat_map(|row| terms.iter().map(move |column| (row, column)));
    let monomials = pairs.map(|((rows, p), (columns, q))| {
        let entries = rows.iter().zip(columns).map(|(&i, &j)| &sigma[i][j]);
        entries.fold(Rational::of(*p).times(*q), |product, entry| &product * entry)
    });
    monomials.sum()
}
