//! The first lines of a journal, which say whose pairs it holds.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Map, Value};

use crate::base::error::quoted;

pub(super) const MAGIC: &str = "# gw journal, format ";
pub(super) const FORMAT: &str = "1";
pub(super) const SETTINGS: &str = "# settings: ";
pub(super) const NAMES: &str = "# names: ";
pub(super) const COLUMNS: &str = "i,j,distance,lower_bound,status,ot_calls,seconds,name_i,name_j";

const SAME_AGAIN: &str = "use the same shapes and settings, or another journal";

/// The settings that only say when to give up on a pair, so that a row is true under any values of
/// them. An absent one is endless.
const LIMITS: [&str; 2] = ["time_limit", "max_iterations"];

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

    /// The time limit and the iteration limit, infinite where there is none.
    pub fn limits(&self) -> [f64; 2] {
        LIMITS.map(|key| self.settings.get(key).and_then(Value::as_f64).unwrap_or(f64::INFINITY))
    }

    /// Lowers each limit to that of `other`, as the header of both journals' rows must.
    pub fn keep_least_limits(&mut self, other: &Self) {
        for ((key, own), theirs) in LIMITS.into_iter().zip(self.limits()).zip(other.limits()) {
            if theirs < own {
                self.settings.insert(key.into(), other.settings[key].clone());
            }
        }
    }

    /// Why the rows under this header, read from a file, are not results for `wanted`, and what to
    /// do. Names may differ, as files move, and so may limits.
    pub(super) fn difference(&self, wanted: &Self) -> Option<String> {
        if self.names.len() != wanted.names.len() {
            return Some(self.other_shapes(wanted));
        }
        let differs = |key: &&str| !LIMITS.contains(key) && !same(self.values(wanted, key));
        let keys = self.settings.keys().chain(wanted.settings.keys()).map(String::as_str);
        // Labels, bonds, features and samples enter the digest, other shapes give another length, and
        // another cost drops settings: name the root.
        let roots = ["match_bonds", "match_labels", "features", "partial", "sample", "digest"];
        let roots = roots.into_iter().chain(["cost", "normalize", "method"]);
        Some(match roots.chain(keys.collect::<BTreeSet<_>>()).find(differs)? {
            "digest" => self.other_shapes(wanted),
            key => format!("{}; {SAME_AGAIN}", self.other_setting(wanted, key)),
        })
    }

    /// Which limit `wanted` lowers, if it lowers one.
    pub(super) fn lowered_limit(&self, wanted: &Self) -> Option<String> {
        let lowered = (0..LIMITS.len()).find(|&k| wanted.limits()[k] < self.limits()[k])?;
        Some(self.other_setting(wanted, LIMITS[lowered]))
    }

    fn other_setting(&self, wanted: &Self, key: &str) -> String {
        let [found, wanted] = self.values(wanted, key).map(|value| match value {
            Some(Value::String(text)) => quoted(text),
            Some(other) => quoted(&other.to_string()),
            None => "none".into(),
        });
        format!("its setting {} is {found}, not {wanted}", quoted(key))
    }

    fn other_shapes(&self, wanted: &Self) -> String {
        let [found, given] = [self, wanted].map(|header| header.names.len());
        let [old_files, files] = [self, wanted].map(Self::files);
        if old_files == files {
            let change = match found == given {
                true => "gave other points or weights".into(),
                false => format!("gave {found} shapes, not {given}"),
            };
            return format!(
                "its files then {change}. Either they or the flags for reading have changed, or an \
                 earlier release misread them and they are now read differently (as are tables \
                 with a column of groups or measures, meshes with flat faces, maps with a border of \
                 zeros, and proteins beside other molecules). `gw merge` still opens it; to go on \
                 with the shapes as they are read now, start another journal"
            );
        }
        match found == given {
            true => format!(
                "it is for other shapes, the same in another order, or files that are now read \
                 differently; {SAME_AGAIN}"
            ),
            false => format!("it is for {found} shapes, not {given}; {SAME_AGAIN}"),
        }
    }

    /// The files that the shapes came from, in order, without folders or records' numbers.
    fn files(&self) -> Vec<&str> {
        let mut files: Vec<&str> = Vec::new();
        for name in &self.names {
            let numbered = name.rsplit_once('#').filter(|(_, n)| n.parse::<usize>().is_ok());
            let path = numbered.map_or(name.as_str(), |(path, _)| path);
            files.extend(path.rsplit(std::path::is_separator).next());
        }
        files.dedup();
        files
    }

    fn values<'a>(&'a self, wanted: &'a Self, key: &str) -> [Option<&'a Value>; 2] {
        [self, wanted].map(|header| header.settings.get(key))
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
