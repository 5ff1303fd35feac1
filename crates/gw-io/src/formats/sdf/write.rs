//! A molecule as a record of an SDF file.

use gw_chem::{Bond, Order};

use crate::base::error::Parsed;
use crate::base::spelling::{Text, fixed};
use crate::model::record::Record;

/// The width and the decimals of a V2000 coordinate.
pub(crate) const COORDINATE: (usize, usize) = (10, 4);

/// Writes V3000 only when V2000's three-digit counts are too small.
pub(crate) fn write(record: &Record) -> Parsed<Text> {
    let mut out = Text::default();
    writeln!(out, "{}\n  gw                3D\n", record.title);
    if record.len().max(record.bonds.len()) <= 999 {
        write_v2000(record, &mut out)?;
    } else {
        write_v3000(record, &mut out);
    }
    writeln!(out, "M  END");
    Ok(close(out.as_str(), record))
}

/// A `molfile` with the record's properties after its own data, and the line that ends a record.
pub(crate) fn close(molfile: &str, record: &Record) -> Text {
    let mut out = Text::default();
    let molfile = molfile.trim_end();
    let molfile = molfile.strip_suffix("$$$$").unwrap_or(molfile).trim_end();
    let has_data = molfile.lines().skip(4).any(|line| line.starts_with('>'));
    writeln!(out, "{molfile}{}", if has_data { "\n" } else { "" });
    for (name, value) in &record.properties {
        writeln!(out, ">  <{name}>\n{value}\n");
    }
    writeln!(out, "$$$$");
    out
}

/// The atoms' numbers and the bond's type.
fn numbers(bond: &Bond) -> [usize; 3] {
    let kind = match bond.order {
        Order::Double => 2,
        Order::Triple => 3,
        Order::Aromatic => 4,
        _ => 1,
    };
    [bond.atoms[0] + 1, bond.atoms[1] + 1, kind]
}

fn write_v2000(record: &Record, out: &mut Text) -> Parsed<()> {
    let atoms = || (0..record.len()).map(|i| (i + 1, record.atom(i)));
    writeln!(out, "{:3}{:3}  0  0  0  0  0  0  0  0999 V2000", record.len(), record.bonds.len());
    for (_, atom) in atoms() {
        for value in atom.position {
            write!(out, "{}", fixed(value, COORDINATE)?);
        }
        writeln!(out, " {:<3} 0{}", atom.element.symbol(), "  0".repeat(11));
    }
    for [a, b, kind] in record.bonds.iter().map(numbers) {
        writeln!(out, "{a:3}{b:3}{kind:3}  0");
    }
    for (number, atom) in atoms().filter(|(_, atom)| atom.charge != 0) {
        writeln!(out, "M  CHG  1{number:4}{:4}", atom.charge);
    }
    for (number, isotope) in atoms().filter_map(|(number, atom)| Some((number, atom.isotope?))) {
        writeln!(out, "M  ISO  1{number:4}{isotope:4}");
    }
    Ok(())
}

fn write_v3000(record: &Record, out: &mut Text) {
    writeln!(out, "  0  0  0  0  0  0  0  0  0  0999 V3000\nM  V30 BEGIN CTAB");
    writeln!(out, "M  V30 COUNTS {} {} 0 0 0\nM  V30 BEGIN ATOM", record.len(), record.bonds.len());
    for (i, [x, y, z]) in record.positions().enumerate() {
        let atom = record.atom(i);
        write!(out, "M  V30 {} {} {x:.6} {y:.6} {z:.6} 0", i + 1, atom.element.symbol());
        if atom.charge != 0 {
            write!(out, " CHG={}", atom.charge);
        }
        atom.isotope.into_iter().for_each(|isotope| write!(out, " MASS={isotope}"));
        writeln!(out);
    }
    writeln!(out, "M  V30 END ATOM");
    if !record.bonds.is_empty() {
        writeln!(out, "M  V30 BEGIN BOND");
        for (k, [a, b, kind]) in record.bonds.iter().map(numbers).enumerate() {
            writeln!(out, "M  V30 {} {kind} {a} {b}", k + 1);
        }
        writeln!(out, "M  V30 END BOND");
    }
    writeln!(out, "M  V30 END CTAB");
}
