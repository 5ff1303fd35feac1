//! The flags that choose the cost and what may be matched.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use gw_solve::{Cost, Family, Features, Settings};

use super::choice::one_of;
use super::search::SearchFlags;
use crate::failure::{Failure, Result};

#[derive(Args)]
pub(crate) struct SolveFlags {
    #[command(flatten)]
    cost: CostFlags,
    #[command(flatten)]
    matching: MatchFlags,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Cost")]
struct CostFlags {
    /// What counts as a difference
    ///
    /// cgw is blind to rotation only, so it tells mirror images apart. igw and gw2 are blind to
    /// reflection too, and dgw to every volume-preserving linear map. procrustes is the least RMSD
    /// over rotations and matchings.
    #[arg(long, default_value = "cgw", value_parser = one_of::<Cost>(Cost::NAMES))]
    cost: Cost,
    /// A custom multilinear form or weighted family, as JSON
    #[arg(long, value_name = "FILE", conflicts_with = "cost")]
    form: Option<PathBuf>,
    /// For cgw: the mix, 0 < T < 1; lower gives handedness more weight [default: 0.8]
    #[arg(long, allow_negative_numbers = true)]
    t: Option<f64>,
    /// For cgw: the length that balances its two terms [default: auto, the largest radius]
    #[arg(long, value_name = "auto|L", value_parser = length, allow_negative_numbers = true)]
    length: Option<Length>,
    /// Also compare features: label, pharmacophore, sequence, or columns of a table
    ///
    /// This adds W times the mean squared difference of matched points' features to the squared
    /// distance. Under label, unequal labels differ by 1. sequence is the place along the chain,
    /// from 0 to 1.
    #[arg(long, value_name = "KIND|COLUMN,...", value_delimiter = ',')]
    features: Vec<String>,
    /// That W, in the unit of the squared distance [default: chosen for the kind and the cost]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    feature_weight: Option<f64>,
}

#[derive(Args)]
#[command(next_help_heading = "Matching")]
pub(crate) struct MatchFlags {
    /// For procrustes: reflect as well as rotate
    #[arg(long)]
    allow_reflection: bool,
    /// Scale each shape to a root-mean-square radius of 1
    #[arg(long)]
    normalize: bool,
    /// Move mass only between equal labels (elements)
    #[arg(long)]
    match_labels: bool,
    /// Take only maps that keep elements and bonds
    ///
    /// Bonds come from the file, or else from covalent radii.
    #[arg(long)]
    match_bonds: bool,
    /// For procrustes: match only the share F of the lighter shape, 0 < F ≤ 1
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    partial: Option<f64>,
}

impl MatchFlags {
    pub(crate) fn apply(&self, settings: &mut Settings) {
        settings.allow_reflection = self.allow_reflection;
        settings.normalize = self.normalize;
        settings.match_labels = self.match_labels;
        settings.match_bonds = self.match_bonds;
        settings.partial = self.partial;
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Length {
    Auto,
    Given(f64),
}

impl CostFlags {
    fn feature_kind(&self) -> Option<Features> {
        match &self.features[..] {
            [] => None,
            [word] => Some(word.parse().unwrap_or(Features::Columns)),
            _ => Some(Features::Columns),
        }
    }
}

impl SolveFlags {
    /// The settings, checked.
    pub(crate) fn settings(&self) -> Result<Settings> {
        let Self { cost, matching, search } = self;
        let mut settings = Settings::default();
        settings.cost = match &cost.form {
            Some(path) => Cost::Form(read_form(path)?),
            None => cost.cost.clone(),
        };
        settings.t = cost.t;
        settings.length = match cost.length {
            Some(Length::Given(length)) => Some(length),
            // `auto` is refused where a number would be.
            Some(Length::Auto) if settings.cost != Cost::Cgw => Some(1.0),
            _ => None,
        };
        settings.features = cost.feature_kind();
        settings.feature_weight = cost.feature_weight;
        matching.apply(&mut settings);
        search.apply(&mut settings);
        settings.validate()?;
        Ok(settings)
    }

    /// The columns of a table that are features.
    pub(crate) fn feature_columns(&self) -> &[String] {
        if self.cost.feature_kind() == Some(Features::Columns) { &self.cost.features } else { &[] }
    }

    /// The file that these flags read, which no output may replace.
    pub(crate) fn form_file(&self) -> Option<&Path> {
        self.cost.form.as_deref()
    }
}

fn length(text: &str) -> Result<Length, &'static str> {
    match text {
        "auto" => Ok(Length::Auto),
        _ => text.parse().map(Length::Given).map_err(|_| "expected auto or a positive number"),
    }
}

fn read_form(path: &Path) -> Result<Family> {
    /// Far more than the largest family needs.
    const MOST_BYTES: u64 = 16 << 20;
    let refuse = |fault: String| Failure::BadInput(format!("{}: {fault}", path.display()));
    let mut text = String::new();
    let bytes = File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_string(&mut text))
        .map_err(|cause| refuse(format!("cannot read the form: {cause}")))?;
    if bytes as u64 > MOST_BYTES {
        return Err(refuse("the form is larger than the limit of 16 MiB".into()));
    }
    serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|fault| {
        let example = r#"{"dimension": 2, "forms": [{"weight": 1, "terms": [{"index": [0, 1], "value": 1}]}]}"#;
        refuse(format!("{fault}; a form file looks like {example}"))
    })
}
