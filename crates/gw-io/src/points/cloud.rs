//! The weighted, labelled points that a record comes down to.

use ndarray::{Array1, Array2};

use crate::base::error::{Fault, Parsed, Warning, printable, quoted};
use crate::model::element::Element;
use crate::model::format::Format;
use crate::model::options::{Options, Weights};
use crate::model::record::Record;
use crate::points::atoms;

/// A shape as read: at least one point, in the file's order, place and unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cloud {
    /// One finite point in each row.
    pub points: Array2<f64>,
    /// A finite weight for each point, none negative and not all zero; their sum is not made 1.
    /// `None` means uniform.
    pub weights: Option<Array1<f64>>,
    /// Each point's element, or its cell in a label column.
    pub labels: Option<Vec<String>>,
    /// The file's name, with `#N` if it has several records.
    pub name: String,
    /// The record's own name, if it has one.
    pub title: Option<String>,
    /// What the points are, in the plural: `heavy atoms`, `Cα atoms`, `vertices`, ...
    pub noun: &'static str,
    /// The unit of length, where the format fixes it.
    pub unit: Option<&'static str>,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
}

impl Cloud {
    pub(crate) fn new(
        record: &Record,
        format: Format,
        options: &Options,
        name: String,
    ) -> Parsed<Self> {
        let (chosen, noun) = if format.has_atoms() {
            let chain = options.chain.as_ref().filter(|_| format.has_chains());
            atoms::select(record, options.atoms, chain)?
        } else {
            ((0..record.len()).collect(), format.noun())
        };
        let labels: Option<Vec<_>> =
            chosen.iter().map(|&i| record.label(i).map(str::to_owned)).collect();
        let weights: Option<Array1<f64>> = match options.weights {
            Weights::Mass => Some(masses(labels.as_deref())?),
            Weights::Auto => chosen.iter().map(|&i| record.weights.get(i).copied()).collect(),
            Weights::Uniform => None,
        };
        if let Some(total) = weights.as_ref().map(|weights| weights.sum())
            && !(total > 0.0 && total.is_finite())
        {
            return Err(Fault::new(format!(
                "the weights add up to {total}; correct them, or use --weights uniform"
            )));
        }
        Ok(Self {
            points: record.rows(&chosen),
            weights,
            labels,
            name,
            title: (!record.title.is_empty()).then(|| printable(record.title).collect()),
            noun,
            unit: record.unit,
            warnings: Vec::new(),
        })
    }
}

fn masses(labels: Option<&[String]>) -> Parsed<Array1<f64>> {
    let refuse = |found: &str| {
        Fault::usage(format!("--weights mass needs elements, but found {found}; use other weights"))
    };
    let mass = |label: &String| Element::from_symbol(label).ok_or_else(|| refuse(&quoted(label)));
    labels.ok_or_else(|| refuse("none"))?.iter().map(|label| Ok(mass(label)?.mass())).collect()
}
