//! What an experiment hands in, and the page that shows it.

use std::fmt::{self, Display};

use gw_plot::Figure;

/// A picture, the numbers behind it, and the claims that they test.
pub(super) struct Outcome {
    pub(super) figure: Figure,
    pub(super) tables: Vec<Table>,
    pub(super) findings: Vec<Finding>,
}

/// A claim, what was measured, and whether the two agree.
pub(super) struct Finding {
    pub(super) claim: Claim,
    pub(super) measured: String,
    pub(super) agrees: bool,
}

/// A statement, with the test that decides it.
#[derive(Clone, Copy)]
pub(super) enum Claim {
    Paper(&'static str),
    /// A promise of this project. The command fails if it is broken.
    Ours(&'static str),
}

impl Display for Claim {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paper(text) => write!(formatter, "Paper: {text}"),
            Self::Ours(text) => write!(formatter, "Ours: {text}"),
        }
    }
}

impl Finding {
    pub(super) fn breaks_a_promise(&self) -> bool {
        matches!(self.claim, Claim::Ours(_)) && !self.agrees
    }

    pub(super) fn verdict(&self) -> &'static str {
        if self.agrees { "agrees" } else { "differs" }
    }
}

/// A CSV file. Its cells are numbers and plain words, so none needs quotes.
pub(super) struct Table {
    pub(super) file: String,
    pub(super) text: String,
}

impl Table {
    pub(super) fn new(name: &str, header: &str) -> Self {
        Self { file: format!("{name}.csv"), text: format!("{header}\n") }
    }

    pub(super) fn row(&mut self, cells: &[&dyn Display]) {
        let cells: Vec<_> = cells.iter().map(ToString::to_string).collect();
        self.text += &(cells.join(",") + "\n");
    }
}

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper's experiments, reproduced</title>
<style>
body { font: 16px/1.45 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; padding: 0 1rem }
img { max-width: 100% }
table { border-collapse: collapse; width: 100% }
th, td { border-top: 1px solid #ccc; padding: 0.4rem 0.6rem; text-align: left; vertical-align: top }
.agrees { color: #17692c; font-weight: bold }
.differs { color: #b3261e; font-weight: bold }
</style>
<h1>The paper's experiments, reproduced</h1>
<p>Soubrier, Woollard, Warren and Dao Duc, <cite>Beyond Procrustes distances: a multilinear
Gromov-Wasserstein distance capturing chirality</cite>, arXiv 2608.27774. All data are generated
from seeds, and each verdict is computed from this run's numbers.</p>
"#;

pub(super) fn page(note: &str, sections: &[String]) -> String {
    format!("{HEAD}<p>{}</p>\n{}</html>\n", escape(note), sections.concat())
}

pub(super) fn section(name: &str, title: &str, outcome: &Outcome) -> String {
    let title = escape(title);
    let row = |finding: &Finding| {
        let (claim, measured) = (escape(&finding.claim.to_string()), escape(&finding.measured));
        let verdict = finding.verdict();
        format!("<tr><td>{claim}<td>{measured}<td class=\"{verdict}\">{verdict}\n")
    };
    let link = |table: &Table| format!(" <a href=\"{0}\">{0}</a>", table.file);
    let rows: String = outcome.findings.iter().map(row).collect();
    let links: String = outcome.tables.iter().map(link).collect();
    format!(
        "<h2 id=\"{name}\">{title}</h2>\n<img src=\"{name}.svg\" alt=\"{title}\">\n<table>\n\
         <tr><th>Claim<th>Measured<th>Verdict\n{rows}</table>\n<p>Numbers:{links}</p>\n"
    )
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
}
