//! What an experiment hands in, and the page that shows it.

use std::fmt::Display;

use gw_plot::Figure;

/// A picture, the numbers behind it, and the claims that they test.
pub(super) struct Outcome {
    pub(super) figure: Figure,
    pub(super) tables: Vec<Table>,
    pub(super) findings: Vec<Finding>,
}

/// A claim, what was measured, and whether the two agree.
pub(super) struct Finding {
    /// The claim, with the test that decides it.
    pub(super) claim: &'static str,
    pub(super) measured: String,
    pub(super) agrees: bool,
}

impl Finding {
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
        let (claim, measured) = (escape(finding.claim), escape(&finding.measured));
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
