//! Molecules as PDB and PDBQT files.

use std::iter;

use gw_chem::Element;

use super::lines::{is, is_atom};
use crate::base::error::{Fault, Parsed};
use crate::base::spelling::{Text, fixed};
use crate::base::text::{columns, is_one_of};
use crate::model::atom::{Site, multiplicity};
use crate::model::format::Format;
use crate::model::record::Record;

/// The width and the decimals of a coordinate.
pub(crate) const COORDINATE: (usize, usize) = (8, 3);

/// A file without the lines that describe its old frame of coordinates, or count those lines.
pub(crate) fn without_frame(text: &str) -> Text {
    let records = ["CRYST", "SCALE", "ORIGX", "MTRIX", "ANISOU", "SIGUIJ", "MASTER", "NUMMDL"];
    let symmetry = ["REMARK 290", "REMARK 350"];
    let is_stale = |line| is(line, &records) || is_one_of(columns(line, 0..10), &symmetry);
    let mut out = Text::default();
    text.lines().filter(|line| !is_stale(line)).for_each(|line| writeln!(out, "{line}"));
    out
}

/// A number in `width` columns: in decimal while it fits, and then in base 36 from `A00…`.
fn hybrid(number: i64, width: u32) -> Option<String> {
    let (decimal, letter) = (10_i64.pow(width), 36_i64.pow(width - 1));
    if number < decimal {
        return Some(number.to_string()).filter(|text| text.len() <= width as usize);
    }
    let value = number - decimal + 10 * letter;
    let digit = |place| char::from_digit((value / 36_i64.pow(place) % 36) as u32, 36);
    let text: Option<String> = (0..width).rev().map(digit).collect();
    text.filter(|_| value < 36 * letter).map(|text| text.to_ascii_uppercase())
}

fn serial(index: usize) -> String {
    hybrid(index as i64 + 1, 5).unwrap_or_default()
}

pub(crate) fn write(record: &Record, format: Format) -> Parsed<Text> {
    let mut out = Text::default();
    let (is_docked, neighbours) = (format == Format::Pdbqt, record.neighbours());
    if !record.title.is_empty() {
        writeln!(
            out,
            "{}{}",
            if is_docked { "REMARK  Name = " } else { "COMPND    " },
            record.title
        );
    }
    for (i, (name, site)) in record.names_and_sites().enumerate() {
        let Site { chain, residue, insertion, alternate, b_factor, .. } = *site;
        let number =
            site.sequence().map_or(Some(site.number.into()), |number| hybrid(number.into(), 4));
        let fits = |number: &String| {
            number.len() <= 4 && chain.len() <= 2 && residue.len().max(3) + chain.len().max(1) <= 5
        };
        let Some(number) = number.filter(fits) else {
            return Err(Fault::usage(format!(
                "a chain or residue has too long a name for .{format}; use .cif"
            )));
        };
        let symbol = record.symbol(i).to_ascii_uppercase();
        let name =
            if symbol.len() == 1 && name.len() < 4 { format!(" {name}") } else { name.into() };
        write!(out, "{:6}{:>5} {name:4.4}{alternate:1.1}", site.group(), serial(i));
        write!(
            out,
            "{residue:>3}{chain:>0$}{number:>4}{insertion:1.1}   ",
            5 - residue.len().max(3)
        );
        for value in record.position(i) {
            write!(out, "{}", fixed(value, COORDINATE)?);
        }
        let (occupancy, atom) = (site.occupancy.unwrap_or(1.0).clamp(0.0, 1.0), record.atom(i));
        write!(out, "{occupancy:6.2}{:6.2}", b_factor.clamp(-99.99, 999.99));
        if is_docked {
            let is_polar =
                neighbours[i].iter().any(|&(j, _)| matches!(record.symbol(j), "N" | "O" | "S"));
            let kind = match atom.element {
                Element::HYDROGEN if is_polar => "HD",
                Element::OXYGEN => "OA",
                Element::DUMMY => "X",
                element => element.symbol(),
            };
            writeln!(out, "{:+10.3} {kind:2}", f64::from(atom.charge));
        } else {
            match atom.charge {
                0 => writeln!(out, "{symbol:>12}"),
                charge => writeln!(
                    out,
                    "{symbol:>12}{}{}",
                    charge.unsigned_abs().min(9),
                    if charge > 0 { '+' } else { '-' }
                ),
            }
        }
    }
    if !is_docked {
        for (i, near) in neighbours.iter().enumerate() {
            // Readers differ on which end's repeats count, but agree where only the first has them.
            let times = |j, order| if i < j { multiplicity(order) } else { 1 };
            let mut partners: Vec<_> =
                near.iter().map(|&(j, order)| (j, times(j, order))).collect();
            while !partners.is_empty() {
                let mut room = 4_usize;
                let line = partners.extract_if(.., |(_, times)| {
                    room.checked_sub(*times).map(|left| room = left).is_some()
                });
                write!(out, "CONECT{:>5}", serial(i));
                line.flat_map(|(j, times)| iter::repeat_n(j, times))
                    .for_each(|j| write!(out, "{:>5}", serial(j)));
                writeln!(out);
            }
        }
        writeln!(out, "END");
    }
    Ok(out)
}

/// Several `files` as the models of one. Bonds follow them all where they are the same in each.
pub(crate) fn join(files: &[Text], format: Format) -> Text {
    fn bonds(file: &Text) -> impl Iterator<Item = &str> {
        file.as_str().lines().filter(|line| is(line, &["CONECT"]))
    }
    let share_bonds = files.iter().all(|file| bonds(file).eq(bonds(&files[0])));
    let is_kept = |line: &&str| match format {
        Format::Pdbqt => !is(line, &["MODEL", "ENDMDL", "END"]),
        _ => is_atom(line) || is(line, &["TER", "COMPND"]) || !share_bonds && is(line, &["CONECT"]),
    };
    let mut out = Text::default();
    for (k, file) in files.iter().enumerate() {
        writeln!(out, "MODEL {:8}", k + 1);
        file.as_str().lines().filter(is_kept).for_each(|line| writeln!(out, "{line}"));
        writeln!(out, "ENDMDL");
    }
    if format == Format::Pdb {
        bonds(&files[0]).filter(|_| share_bonds).for_each(|line| writeln!(out, "{line}"));
        writeln!(out, "END");
    }
    out
}
