//! Molecules as the models of an mmCIF file.

use std::borrow::Cow;
use std::collections::HashSet;
use std::iter;

use gw_chem::Order;

use super::syntax::{is_value, tokens};
use crate::base::spelling::Text;
use crate::base::text::{span, starts_with};
use crate::model::atom::Site;
use crate::model::record::Record;

/// A file without the categories that describe its old frame of coordinates.
pub(crate) fn without_frame(text: &str) -> Text {
    let stale = "_cell. _symmetry. _space_group _atom_sites. _atom_site_anisotrop. \
                 _database_PDB_matrix. _struct_ncs_oper. _pdbx_struct_assembly _pdbx_struct_oper_list.";
    let mut out = Text::default();
    let (mut tokens, mut done) = (tokens(text), 0);
    while let Some(first) = tokens.next() {
        let is_loop = starts_with(first, "loop_");
        let tag = if is_loop { tokens.peek().copied().unwrap_or(first) } else { first };
        if stale.split(' ').any(|category| starts_with(tag, category)) {
            let tags = iter::from_fn(|| tokens.next_if(|token| is_loop && token.starts_with('_')));
            let last_tag = tags.last().unwrap_or(first);
            let last = iter::from_fn(|| tokens.next_if(is_value)).last().unwrap_or(last_tag);
            write!(out, "{}", text[done..span(text, first).start].trim_end());
            done = span(text, last).end;
        }
    }
    write!(out, "{}", &text[done..]);
    out
}

fn token(word: &str) -> Cow<'_, str> {
    match word {
        "" => ".".into(),
        _ if word.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') => word.into(),
        _ => format!("\"{}\"", word.replace('"', "''")).into(),
    }
}

fn open_loop(out: &mut Text, category: &str, tags: &str) {
    writeln!(out, "loop_");
    tags.split(' ').for_each(|tag| writeln!(out, "{category}.{tag}"));
}

pub(crate) fn write(records: &[Record]) -> Text {
    let mut out = Text::default();
    let name: String = records[0].title.chars().filter(char::is_ascii_graphic).collect();
    writeln!(out, "data_{}", if name.is_empty() { "moved" } else { &name });
    // Bonds are listed for a kind of residue, so they must hold in every model.
    if records.iter().all(|record| record.bonds == records[0].bonds) {
        write_bonds(&records[0], &mut out);
    }
    let tags = "group_PDB id type_symbol label_atom_id label_alt_id label_comp_id label_asym_id \
                label_seq_id pdbx_PDB_ins_code auth_asym_id auth_seq_id Cartn_x Cartn_y Cartn_z \
                occupancy B_iso_or_equiv pdbx_formal_charge pdbx_PDB_model_num";
    open_loop(&mut out, "_atom_site", tags);
    let mut serials = 1..;
    for (record, model) in records.iter().zip(1..) {
        for (i, ((name, site), serial)) in record.names_and_sites().zip(&mut serials).enumerate() {
            let Site { chain, residue, insertion, alternate, b_factor, .. } = *site;
            let number = site.sequence().map_or(site.number.into(), |number| number.to_string());
            let asym = if chain.is_empty() { "A" } else { chain };
            write!(out, "{} {serial} {}", site.group(), record.symbol(i));
            for word in [&name, alternate, residue, asym, &number, insertion, chain, &number] {
                write!(out, " {}", token(word));
            }
            let ([x, y, z], charge) = (record.position(i), record.atom(i).charge);
            let occupancy = site.occupancy.filter(|share| share.is_finite()).unwrap_or(1.0);
            writeln!(out, " {x:.6} {y:.6} {z:.6} {occupancy} {b_factor} {charge} {model}");
        }
    }
    out
}

/// The bonds within residues, if the atoms of each have names of their own.
fn write_bonds(record: &Record, out: &mut Text) {
    let atoms: Vec<_> = record.names_and_sites().collect();
    let mut names = HashSet::new();
    if !atoms.iter().all(|(name, site)| names.insert((site.place(), site.alternate, name))) {
        return;
    }
    let mut seen = HashSet::new();
    for bond in &record.bonds {
        let [(a, site), (b, other)] = bond.atoms.map(|atom| &atoms[atom]);
        if site.place() == other.place() && seen.insert((site.residue, a.min(b), a.max(b))) {
            if seen.len() == 1 {
                open_loop(out, "_chem_comp_bond", "comp_id atom_id_1 atom_id_2 value_order");
            }
            let order = match bond.order {
                Order::Double => "doub",
                Order::Triple => "trip",
                _ => "sing",
            };
            writeln!(out, "{} {} {} {order}", token(site.residue), token(a), token(b));
        }
    }
}
