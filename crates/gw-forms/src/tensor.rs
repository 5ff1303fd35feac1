//! `Q` of a family of forms: `Σ weight · ⟨m, Σ^⊗n m⟩`, at `Σ = left · K · rightᵀ`.

use ndarray::{Array2, ArrayView2};

use crate::linalg::{norm_bound, view};
use crate::{Axes, Family, Form};

#[derive(Debug, Clone)]
pub(crate) struct Tensor {
    family: Family,
    left: Array2<f64>,
    right: Array2<f64>,
    /// For each form, `weight · ‖left^⊗n m‖ · ‖right^⊗n m‖`, which bounds it where `‖K‖ ≤ 1`.
    sizes: Vec<f64>,
    rounding: f64,
}

/// Calls `visit` with each monomial of a form's `Q`: its coefficient and the entries it multiplies.
fn monomials(form: &Form, d: usize, mut visit: impl FnMut(f64, &[usize])) {
    let mut entries = vec![0; form.degree()];
    for row in &form.terms {
        for column in &form.terms {
            for (entry, (i, j)) in entries.iter_mut().zip(row.index.iter().zip(&column.index)) {
                *entry = i * d + j;
            }
            visit(form.weight * row.value * column.value, &entries);
        }
    }
}

/// The product of the entries, leaving out the factors at the places in `skip`.
fn product(sigma: &[f64], entries: &[usize], skip: &[usize]) -> f64 {
    let kept = entries.iter().enumerate().filter(|(place, _)| !skip.contains(place));
    kept.map(|(_, &entry)| sigma[entry]).product()
}

fn form_value(form: &Form, d: usize, sigma: &[f64]) -> f64 {
    let mut sum = 0.0;
    monomials(form, d, |coefficient, entries| sum += coefficient * product(sigma, entries, &[]));
    sum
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
        let (mut sizes, mut rounding) = (Vec::new(), 0.0);
        for form in &family.forms {
            let [(left_norm, left_error), (right_norm, right_error)] =
                [&left, &right].map(|side| {
                    let gram = side.dot(&side.t());
                    let value = form_value(form, d, &gram.iter().copied().collect::<Vec<_>>());
                    // Terms may cancel, so rounding goes with their magnitudes, not with their sum.
                    let reach = |index: &[usize]| -> f64 {
                        index.iter().map(|&axis| gram[[axis, axis]].sqrt()).product()
                    };
                    let magnitude: f64 =
                        form.terms.iter().map(|t| t.value.abs() * reach(&t.index)).sum();
                    let error = 32.0 * f64::EPSILON * form.weight * magnitude * magnitude;
                    ((value + error).max(0.0).sqrt(), error.sqrt())
                });
            sizes.push(left_norm * right_norm);
            rounding += left_error * right_error;
        }
        Self { family, left, right, sizes, rounding }
    }

    pub(crate) fn rounding(&self) -> f64 {
        self.rounding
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
        self.family.forms.iter().map(|form| form_value(form, d, &sigma)).sum()
    }

    pub(crate) fn gradient(&self, point: &[f64], gradient: &mut [f64]) {
        let sigma = self.sigma(point);
        gradient.fill(0.0);
        for form in &self.family.forms {
            monomials(form, self.family.dimension(), |coefficient, entries| {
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
            monomials(form, self.family.dimension(), |coefficient, entries| {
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
