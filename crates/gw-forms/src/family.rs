//! Custom costs: weighted families of multilinear forms, and the JSON that describes them.

use std::collections::BTreeMap;

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Deserializer, Serialize};

use crate::Error;
use crate::interval::two_sum;

const MAX_DIMENSION: usize = 64;
const MAX_DEGREE: usize = 6;
/// `Q` takes time quadratic in the number of terms; this admits any dense bilinear form.
const MAX_TERMS: usize = MAX_DIMENSION * MAX_DIMENSION;

/// A multilinear form `m(x₁, …, xₙ) = Σ value · x₁[i₁] ⋯ xₙ[iₙ]`, with its weight in a family.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Form {
    #[serde(default = "one")]
    pub(crate) weight: f64,
    pub(crate) terms: Vec<Term>,
}

fn one() -> f64 {
    1.0
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Term {
    #[serde(deserialize_with = "wholes")]
    pub(crate) index: Vec<usize>,
    pub(crate) value: f64,
}

/// JSON has one kind of number, and many programs write 2 as `2.0`.
#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct Whole(usize);

impl TryFrom<f64> for Whole {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let whole = number >= 0.0 && number.fract() == 0.0;
        whole.then_some(Self(number as usize)).ok_or_else(|| {
            format!("a dimension or an index is {number}, but must be a whole number of at least 0")
        })
    }
}

fn whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    if !deserializer.is_human_readable() {
        return usize::deserialize(deserializer);
    }
    Ok(Whole::deserialize(deserializer)?.0)
}

fn wholes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<usize>, D::Error> {
    if !deserializer.is_human_readable() {
        return Vec::deserialize(deserializer);
    }
    Ok(Vec::<Whole>::deserialize(deserializer)?.into_iter().map(|whole| whole.0).collect())
}

/// The product of the entries, leaving out the factors at the places in `skip`.
pub(crate) fn product(sigma: &[f64], entries: &[usize], skip: &[usize]) -> f64 {
    let kept = entries.iter().enumerate().filter(|(place, _)| !skip.contains(place));
    kept.map(|(_, &entry)| sigma[entry]).product()
}

impl Form {
    /// A form from its `(index, value)` terms. Terms with the same index add up.
    pub fn new(weight: f64, terms: impl IntoIterator<Item = (Vec<usize>, f64)>) -> Self {
        let mut sums = BTreeMap::new();
        for (index, value) in terms {
            *sums.entry(index).or_insert(0.0) += value;
        }
        Self {
            weight,
            terms: sums.into_iter().map(|(index, value)| Term { index, value }).collect(),
        }
    }

    pub(crate) fn degree(&self) -> usize {
        self.terms.first().map_or(0, |term| term.index.len())
    }

    /// Calls `visit` with each monomial of its `Q`: the coefficient and the entries it multiplies.
    pub(crate) fn monomials(&self, d: usize, mut visit: impl FnMut(f64, &[usize])) {
        let mut entries = vec![0; self.degree()];
        for row in &self.terms {
            for column in &self.terms {
                for (entry, (i, j)) in entries.iter_mut().zip(row.index.iter().zip(&column.index)) {
                    *entry = i * d + j;
                }
                visit(self.weight * row.value * column.value, &entries);
            }
        }
    }

    /// Its `Q` at a row-major `d × d` matrix.
    pub(crate) fn value(&self, d: usize, sigma: &[f64]) -> f64 {
        let (mut sum, mut lost) = (0.0, 0.0);
        self.monomials(d, |coefficient, entries| {
            let (next, error) = two_sum(sum, coefficient * product(sigma, entries, &[]));
            (sum, lost) = (next, lost + error);
        });
        sum + lost
    }

    fn fault(&self, dimension: usize) -> Option<String> {
        let degree = self.degree();
        if !(self.weight.is_finite() && self.weight >= 0.0) {
            return Some(format!("has weight {}; use a number of at least 0", self.weight));
        }
        if degree == 0 {
            return Some("needs at least one term, with at least one index".into());
        }
        if degree > MAX_DEGREE {
            return Some(format!("has degree {degree}, above the limit of {MAX_DEGREE}"));
        }
        self.terms.iter().find_map(|Term { index, value }| {
            if index.len() != degree {
                Some(format!("mixes degrees {degree} and {}; give each its own form", index.len()))
            } else if index.iter().any(|&axis| axis >= dimension) {
                Some(format!("has index {index:?}, but axes run from 0 to {}", dimension - 1))
            } else {
                (!value.is_finite()).then(|| format!("has the value {value} at index {index:?}"))
            }
        })
    }
}

/// A weighted family of forms on one space. Its squared distance is the weighted sum of theirs.
///
/// It reads and writes as
/// `{"dimension": 2, "forms": [{"weight": 1, "terms": [{"index": [0, 1], "value": 1}]}]}`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Family {
    dimension: usize,
    pub(crate) forms: Vec<Form>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `dimension` and `forms`")]
struct Unchecked {
    #[serde(deserialize_with = "whole")]
    dimension: usize,
    forms: Vec<Form>,
}

impl TryFrom<Unchecked> for Family {
    type Error = Error;

    fn try_from(unchecked: Unchecked) -> Result<Self, Error> {
        Self::new(unchecked.dimension, unchecked.forms)
    }
}

impl Family {
    /// Checks the forms: up to 64 dimensions, degree 6 and 4,096 terms in all.
    pub fn new(dimension: usize, forms: Vec<Form>) -> Result<Self, Error> {
        let terms: usize = forms.iter().map(|form| form.terms.len()).sum();
        let whole = if !(1..=MAX_DIMENSION).contains(&dimension) {
            Some(format!("has dimension {dimension}, outside the limits of 1 to {MAX_DIMENSION}"))
        } else if terms > MAX_TERMS {
            Some(format!("has {terms} terms, above the limit of {MAX_TERMS}"))
        } else {
            forms.is_empty().then(|| "has no forms".into())
        };
        if let Some(fault) = whole {
            return Err(Error::Family(fault));
        }
        for (place, form) in forms.iter().enumerate() {
            if let Some(fault) = form.fault(dimension) {
                return Err(Error::Form { number: place + 1, fault });
            }
        }
        Ok(Self { dimension, forms })
    }

    /// The dimension of the space that the forms act on.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether a linear map `M` leaves every form as it is, to six digits. The distance is then
    /// blind to it.
    pub fn is_kept_by(&self, map: ArrayView2<'_, f64>) -> bool {
        let d = self.dimension;
        let matrices = [Array2::eye(d), map.dot(&map.t()), map.to_owned()].map(Vec::from_iter);
        map.dim() == (d, d)
            && self.forms.iter().all(|form| {
                // ‖m − m∘M‖² = Q(I) + Q(MMᵀ) − 2Q(M).
                let [own, moved, cross] = matrices.each_ref().map(|matrix| form.value(d, matrix));
                own + moved - 2.0 * cross <= 1e-12 * (own + moved)
            })
    }

    /// The degree that all the forms share, if they do. The distance then has the unit of length
    /// to this power.
    pub fn degree(&self) -> Option<usize> {
        let first = self.forms[0].degree();
        self.forms.iter().all(|form| form.degree() == first).then_some(first)
    }
}
