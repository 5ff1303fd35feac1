//! The first lines of a journal, which say whose pairs it holds.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::error::quoted;

pub(super) const MAGIC: &str = "# gw journal, format ";
pub(super) const FORMAT: &str = "1";
pub(super) const SETTINGS: &str = "# settings: ";
pub(super) const NAMES: &str = "# names: ";
pub(super) const COLUMNS: &str = "i,j,distance,lower_bound,status,ot_calls,seconds,name_i,name_j";

/// A computed setting, such as a length, may differ by this share between machines.
const ROUNDING: f64 = 1e-14;

/// The names of a collection's shapes, and the settings that its pairs are solved under.
#[derive(Clone, Debug, PartialEq)]
pub struct Header {
    pub(super) names: Vec<String>,
    pub(super) settings: Map<String, Value>,
}

impl Header {
    /// `settings` holds all that decides the numbers, with a `digest` of the shapes. A null entry
    /// is the same as none.
    ///
    /// # Panics
    ///
    /// If `settings` does not serialise as a map with text for keys.
    pub fn new(names: Vec<String>, settings: &impl Serialize) -> Self {
        let Ok(Value::Object(mut settings)) = serde_json::to_value(settings) else {
            panic!("a journal's settings are a map");
        };
        settings.retain(|_, value| !value.is_null());
        Self { names, settings }
    }

    /// One name for each shape.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The settings, without the null ones.
    pub fn settings(&self) -> &Map<String, Value> {
        &self.settings
    }

    /// How this header, read from a file, differs from `wanted`. Names may differ, as files move.
    pub(super) fn difference(&self, wanted: &Self) -> Option<String> {
        let counts = [self, wanted].map(|header| header.names.len());
        if counts[0] != counts[1] {
            return Some(format!("it is for {} shapes, not {}", counts[0], counts[1]));
        }
        let values = |key: &str| [self, wanted].map(|header| header.settings.get(key));
        let differs = |key: &&str| !same(values(key));
        let keys = self.settings.keys().chain(wanted.settings.keys()).map(String::as_str);
        // Other shapes also give another length, and another cost drops settings: name the root.
        let roots = ["match_labels", "digest", "cost", "normalize", "method"];
        let key = roots.into_iter().chain(keys.collect::<BTreeSet<_>>()).find(differs)?;
        if key == "digest" {
            return Some("it is for other shapes, or the same in another order".into());
        }
        let [found, wanted] = values(key).map(|value| match value {
            Some(Value::String(text)) => quoted(text),
            Some(other) => quoted(&other.to_string()),
            None => "none".into(),
        });
        Some(format!("its setting {} is {found}, not {wanted}", quoted(key)))
    }

    pub(super) fn text(&self) -> String {
        // A spreadsheet would start a cell at a separator, and could take the rest for a formula.
        let literal = |name: &String| {
            Value::from(name.as_str()).to_string().replace(',', r"\u002c").replace(';', r"\u003b")
        };
        let names: Vec<_> = self.names.iter().map(literal).collect();
        let (settings, names) = (Value::Object(self.settings.clone()), names.join(" "));
        format!("{MAGIC}{FORMAT}\n{SETTINGS}{settings}\n{NAMES}{names}\n{COLUMNS}\n")
    }
}

fn same(values: [Option<&Value>; 2]) -> bool {
    match values.map(|value| value.and_then(Value::as_f64)) {
        [Some(a), Some(b)] => (a - b).abs() <= ROUNDING * a.abs(),
        _ => values[0] == values[1],
    }
}
