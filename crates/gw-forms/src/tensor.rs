//! `Q` of a family of forms: `Σ weight · ⟨m, Σ^⊗n m⟩`, at `Σ = left · K · rightᵀ`.

use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::family::{Term, product};
use crate::interval::{Interval, ROUNDOFF};
use crate::linalg::{norm_bound, view};
use crate::{Axes, Family, Form};

#[derive(Debug, Clone)]
pub(crate) struct Tensor {
    family: Family,
    left: Array2<f64>,
    right: Array2<f64>,
    /// For each form, `weight · ‖left^⊗n m‖ · ‖right^⊗n m‖`, which bounds it where `‖K‖ ≤ 1`.
    sizes: Vec<f64>,
}

/// `√weight · Σ |value| · Π reach[axis]`. Terms may cancel, so errors go with this and not with the
/// form's own size.
fn reach(form: &Form, reaches: &[f64]) -> f64 {
    let term = |term: &Term| term.index.iter().fold(term.value.abs(), |p, &i| p * reaches[i]);
    form.weight.sqrt() * form.terms.iter().map(term).sum::<f64>()
}

/// For each of the shape's own axes, the sum over the whitened ones of these multiples.
fn spans(side: &Array2<f64>, multiples: impl Fn(usize) -> f64) -> Vec<f64> {
    let span = |row: ArrayView1<'_, f64>| (0..row.len()).map(|k| row[k].abs() * multiples(k)).sum();
    side.rows().into_iter().map(span).collect()
}

fn conjugate(left: ArrayView2<'_, f64>, middle: &[f64], right: ArrayView2<'_, f64>) -> Vec<f64> {
    left.dot(&view(left.ncols(), middle)).dot(&right.t()).into_iter().collect()
}

impl Tensor {
    pub(crate) fn new(family: Family) -> Self {
        let identity = Array2::eye(family.dimension());
        Self::between(family, identity.clone(), identity)
    }

    fn between(family: Family, left: Array2<f64>, right: Array2<f64>) -> Self {
        let d = family.dimension();
        let norm = |form: &Form, side: &Array2<f64>| {
            let gram = side.dot(&side.t());
            let value = form.value(d, &gram.iter().copied().collect::<Vec<_>>());
            let operations = (form.degree() * (d + 2) + 4) as f64;
            let magnitude = reach(form, &gram.diag().sqrt().to_vec()).powi(2);
            (value + operations * ROUNDOFF * magnitude).max(0.0).sqrt()
        };
        let sizes =
            family.forms.iter().map(|form| norm(form, &left) * norm(form, &right)).collect();
        Self { family, left, right, sizes }
    }

    /// The longest sum in a gradient, which only the searches up to 5D take as exact.
    pub(crate) fn longest_sum(&self) -> usize {
        let monomials = self.family.forms.iter().map(|form| form.terms.len().pow(2));
        if self.family.dimension() <= 5 { monomials.sum() } else { self.family.forms.len() }
    }

    pub(crate) fn magnitude(&self) -> f64 {
        let [left, right] = [&self.left, &self.right].map(|side| spans(side, |_| 1.0));
        let longest = left.iter().chain(&right).fold(1.0, |most: f64, span| most.max(*span));
        let magnitude = |form: &Form| {
            // A product that underflows loses what its other factors make of the least number.
            let values: f64 = form.terms.iter().map(|term| 1.0 + term.value.abs()).sum();
            let underflow = f64::MIN_POSITIVE * (1.0 + form.weight) * values * values;
            let underflow = (0..form.degree()).fold(underflow, |lost, _| lost * longest * longest);
            f64::from(1 << form.degree()) * reach(form, &left) * reach(form, &right) + underflow
        };
        self.family.forms.iter().map(magnitude).sum()
    }

    /// With `|Δ_kl| ≤ p_k + q_l`, entry `ij` of `Σ` moves by at most `p̄_i s_j + r_i q̄_j`, where `r`
    /// and `s` are the spans of ones, and `p̄` and `q̄` those of `p` and `q`. A monomial of degree `n`
    /// has `n` factors to move.
    pub(crate) fn sensitivity(&self, errors: &[f64]) -> f64 {
        let d = self.family.dimension();
        let p: Vec<f64> =
            errors.chunks(d).map(|row| row.iter().copied().fold(f64::MAX, f64::min)).collect();
        let q = |l: usize| (0..d).map(|k| errors[k * d + l] - p[k]).fold(0.0, f64::max);
        let sides = [(&self.left, p.clone()), (&self.right, (0..d).map(q).collect())]
            .map(|(side, errors)| (spans(side, |k| 1.0 + errors[k]), spans(side, |k| errors[k])));
        let change = |form: &Form| {
            let [(left, left_moved), (right, right_moved)] =
                sides.each_ref().map(|(all, moved)| {
                    let factor = |term: &Term, place: usize| {
                        let others = product(all, &term.index, &[place]);
                        term.value.abs() * moved[term.index[place]] * others
                    };
                    let term =
                        |term| (0..form.degree()).map(|place| factor(term, place)).sum::<f64>();
                    (
                        reach(form, all),
                        form.weight.sqrt() * form.terms.iter().map(term).sum::<f64>(),
                    )
                });
            left_moved * right + left * right_moved
        };
        self.family.forms.iter().map(change).sum()
    }

    pub(crate) fn enclose(&self, point: &[Interval]) -> Interval {
        let d = self.family.dimension();
        let times = |side: &Array2<f64>, matrix: &[Interval]| -> Vec<Interval> {
            let entry = |i, j| (0..d).map(|k| matrix[i * d + k] * side[[j, k]].into()).sum();
            (0..d * d).map(|k| entry(k % d, k / d)).collect()
        };
        let sigma = times(&self.left, &times(&self.right, point));
        let monomial = |row: &Term, column: &Term| {
            let entries = row.index.iter().zip(&column.index).map(|(i, j)| sigma[i * d + j]);
            entries.fold(Interval::from(row.value) * column.value.into(), |p, entry| p * entry)
        };
        let value = |form: &Form| {
            let row = |row| form.terms.iter().map(move |column| monomial(row, column));
            form.terms.iter().flat_map(row).sum::<Interval>() * form.weight.into()
        };
        self.family.forms.iter().map(value).sum()
    }

    pub(crate) fn in_axes(&self, left: &Axes, right: &Axes) -> Self {
        let (left, right) = (self.left.dot(&left.matrix()), self.right.dot(&right.matrix()));
        Self::between(self.family.clone(), left, right)
    }

    pub(crate) fn degree(&self) -> usize {
        self.family.forms.iter().map(Form::degree).max().unwrap_or(1)
    }

    fn sigma(&self, point: &[f64]) -> Vec<f64> {
        conjugate(self.left.view(), point, self.right.view())
    }

    pub(crate) fn value(&self, point: &[f64]) -> f64 {
        let (d, sigma) = (self.family.dimension(), self.sigma(point));
        self.family.forms.iter().map(|form| form.value(d, &sigma)).sum()
    }

    pub(crate) fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        let sigma = self.sigma(point);
        gradient.fill(0.0);
        for form in &self.family.forms {
            form.monomials(self.family.dimension(), |coefficient, entries| {
                for (place, &entry) in entries.iter().enumerate() {
                    gradient[entry] += coefficient * product(&sigma, entries, &[place]);
                }
            });
        }
        let pulled_back = conjugate(self.left.t(), gradient, self.right.t());
        gradient.copy_from_slice(&pulled_back);
    }

    pub(crate) fn ceiling(&self) -> f64 {
        self.sizes.iter().sum()
    }

    fn hessian(&self, point: &[f64]) -> Array2<f64> {
        let sigma = self.sigma(point);
        let mut half = Array2::<f64>::zeros((sigma.len(), sigma.len()));
        for form in &self.family.forms {
            form.monomials(self.family.dimension(), |coefficient, entries| {
                for first in 0..entries.len() {
                    for second in 0..first {
                        half[[entries[first], entries[second]]] +=
                            coefficient * product(&sigma, entries, &[first, second]);
                    }
                }
            });
        }
        let chain = ndarray::linalg::kron(&self.left, &self.right);
        chain.t().dot(&(&half + &half.t())).dot(&chain)
    }

    /// The Hessian, plus a multiple of the identity that covers the higher terms: in the expansion
    /// of `⟨m, (K+Δ)^⊗n m⟩`, those of degree `j` in `Δ` sum to at most `C(n,j) ‖K‖ⁿ⁻ʲ ‖Δ‖ʲ`
    /// times the form's size.
    pub(crate) fn curvature(&self, point: &[f64], radii: &[f64], curvature: &mut [f64]) {
        let norm = norm_bound(self.family.dimension(), point);
        let reach = norm_bound(self.family.dimension(), radii).min(1.0 + norm);
        let mut higher = 0.0;
        for (form, size) in self.family.forms.iter().zip(&self.sizes) {
            let n = form.degree() as i32;
            let mut binomial = f64::from(n * (n - 1) / 2);
            for j in 3..=n {
                binomial *= f64::from(n - j + 1) / f64::from(j);
                higher += size * binomial * norm.powi(n - j) * reach.powi(j - 2);
            }
        }
        let mut hessian = self.hessian(point);
        hessian.diag_mut().mapv_inplace(|entry| entry + 2.0 * higher);
        curvature.iter_mut().zip(hessian).for_each(|(slot, entry)| *slot = entry);
    }

    /// The quadratic forms' least eigenvalue, less a bound on the Hessians of the higher ones.
    pub(crate) fn concavity(&self, norm: f64) -> f64 {
        let entries = self.family.dimension().pow(2);
        // Past this size the Hessian costs more than the answer is worth.
        let exact_quadratics = entries <= 100;
        let mut concavity = 0.0;
        if exact_quadratics {
            let (spectrum, _) = crate::linalg::eigen(self.hessian(&vec![0.0; entries]).view());
            let rounding = 64.0 * f64::EPSILON * spectrum[0].abs();
            concavity = Some(-spectrum[entries - 1]).filter(|c| c.abs() > rounding).unwrap_or(0.0);
        }
        for (form, size) in self.family.forms.iter().zip(&self.sizes) {
            let n = form.degree() as i32;
            if n > 2 || (n == 2 && !exact_quadratics) {
                concavity += size * f64::from(n * (n - 1)) * norm.powi(n - 2);
            }
        }
        concavity.max(0.0)
    }
}
