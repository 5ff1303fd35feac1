//! Small molecules: a crystal structure, or an entry of a ligand dictionary, in each data block.

use std::collections::HashMap;

use nalgebra::{Matrix3, Vector3};

use super::crystal::{Crystal, Operation, Source};
use super::syntax::{Items, block_name, blocks, tokens};
use crate::base::error::{Fault, Parsed, quoted};
use crate::base::limits::check_points;
use crate::base::text::{float, is_one_of, number};
use crate::model::atom::{self, Atom, Site};
use crate::model::element;
use crate::model::grid::cell_edges;
use crate::model::part::Part;
use crate::model::record::Record;

const PLACES: [&str; 4] =
    ["_atom_site_fract_x", "_atom_site.fract_x", "_atom_site_Cartn_x", "_chem_comp_atom.atom_id"];

/// Whether a CIF file lists a small molecule's atoms, and no macromolecule's.
pub(crate) fn is_small(text: &str) -> bool {
    !text.contains("_atom_site.Cartn_x") && tokens(text).any(|token| is_one_of(token, &PLACES))
}

pub(crate) fn split(text: &str) -> Parsed<Vec<Part>> {
    let mut parts = blocks(text)?;
    parts.retain(|part| tokens(&text[part.body.clone()]).any(|token| is_one_of(token, &PLACES)));
    Ok(parts)
}

pub(crate) fn parse(block: &str) -> Parsed<Record<'_>> {
    let items = Items::of(
        &[block],
        &["_atom_site_", "_cell_", "_symmetry_", "_space_group_", "_chem_comp_"],
    )?;
    let mut record = Record::molecule(block_name(block));
    if items.column(&["_atom_site_fract_x", "_atom_site_cartn_x"]).is_empty() {
        read_ligand(&items, &mut record)?;
    } else {
        read_crystal(&items, &mut record)?;
    }
    Ok(record)
}

/// A number, without its uncertainty in brackets.
fn measured(word: &str, what: &str) -> Parsed<f64> {
    number(word.split('(').next().unwrap_or(word), what)
}

/// The observed coordinates if all atoms have them, and else the ideal ones.
fn read_ligand<'a>(items: &Items<'a>, record: &mut Record<'a>) -> Parsed<()> {
    const ATOM: &str = "_chem_comp_atom";
    let sets = [
        (["x", "y", "z"], "the dictionary's coordinates"),
        (["model_cartn_x", "model_cartn_y", "model_cartn_z"], "the model coordinates"),
        (
            ["pdbx_model_cartn_x_ideal", "pdbx_model_cartn_y_ideal", "pdbx_model_cartn_z_ideal"],
            "the ideal coordinates",
        ),
    ];
    let atoms = items.rows(ATOM, ["atom_id", "type_symbol", "comp_id", "charge"]);
    let is_complete = |&(tags, _): &([&str; 3], &str)| {
        let rows = items.rows(ATOM, tags);
        rows.clone().count() == atoms.clone().count()
            && rows.clone().flatten().all(|word| float(word).is_some())
            && (rows.clone().count() == 1 || rows.flatten().any(|word| float(word) != Some(0.0)))
    };
    let absent = || {
        Fault::new(
            "some atoms have neither model nor ideal coordinates; generate a conformer first",
        )
    };
    let (tags, name) = sets.into_iter().find(is_complete).ok_or_else(absent)?;
    record.axes = Some(name.into());
    let mut indices = HashMap::new();
    for ([name, symbol, residue, charge], spelling) in atoms.zip(items.rows(ATOM, tags)) {
        let atom = Atom::new(name, element::from_name(symbol)).spelled(symbol);
        let site = Site { residue, number: "1", hetero: true, ..Site::default() };
        indices.insert(name, record.len());
        record.push_atom(
            Atom { charge: float(charge).map_or(0, |charge| charge as i8), ..atom.at(site) },
            spelling,
        )?;
    }
    for [a, b, order, kind] in
        items.rows("_chem_comp_bond", ["atom_id_1", "atom_id_2", "value_order", "type"])
    {
        record.bonds.push(atom::bond(
            [a, b],
            &indices,
            if order.is_empty() { kind } else { order },
        )?);
    }
    Ok(())
}

fn read_crystal<'a>(items: &Items<'a>, record: &mut Record<'a>) -> Parsed<()> {
    const SITE: &str = "_atom_site";
    let is_fractional = !items.column(&["_atom_site_fract_x"]).is_empty();
    let axes = if is_fractional {
        ["fract_x", "fract_y", "fract_z"]
    } else {
        ["cartn_x", "cartn_y", "cartn_z"]
    };
    let described = items.rows(
        SITE,
        [
            axes[0],
            "label",
            "type_symbol",
            "disorder_assembly",
            "disorder_group",
            "calc_flag",
            "occupancy",
        ],
    );
    let (mut atoms, mut sources, mut groups) = (Vec::new(), Vec::new(), HashMap::new());
    let (mut left_out, mut is_partial) = (0, false);
    for ([_, label, symbol, assembly, group, flag, occupancy], [x, y, z]) in
        described.zip(items.rows(SITE, axes))
    {
        let is_ordered = matches!(group, "" | "0");
        if !is_ordered && *groups.entry(assembly).or_insert(group) != group {
            left_out += 1;
        } else if flag != "dum" {
            let spelling = if symbol.is_empty() { label } else { symbol };
            let element =
                element::from_name(spelling).or_else(|| element::in_residue(spelling, "").0);
            let place = Vector3::new(measured(x, "x")?, measured(y, "y")?, measured(z, "z")?);
            is_partial |= is_ordered && measured(occupancy, "").is_ok_and(|share| share < 0.99);
            atoms.push(Atom::new(label, element).spelled(spelling));
            // A negative group lies across a symmetry element, whose images of it are alternatives.
            sources.push(Source { element, place, has_images: !group.starts_with('-') });
            check_points(atoms.len())?;
        }
    }
    if left_out > 0 {
        record.omit(format!("took the first group wherever there is disorder, which leaves out {left_out} atoms; remove it to take the next"));
    }
    if is_partial {
        record.doubt("", "some sites are only partly occupied, and all were taken; remove those that are alternatives");
    }
    // Open Babel writes a molecule that has no cell as if its cell were a cube of 1 Å.
    let has_cell = ["a", "b", "c"]
        .iter()
        .any(|edge| !items.column(&[&format!("_cell_length_{edge}")]).is_empty());
    let is_wide = sources.iter().any(|source| (source.place - sources[0].place).amax() > 1.0);
    if is_fractional && !has_cell && is_wide {
        record.doubt("", "found no cell, so took the fractional coordinates as Å; if they are fractions, add the cell");
    }
    let placed = if is_fractional && (has_cell || !is_wide) {
        let crystal = Crystal::new(cell(items)?, &operations(items, record)?, &sources)?;
        record.axes = Some("the cell's a along x, and b in the xy plane".into());
        crystal.molecules()?.unwrap_or_else(|| {
            record.doubt("", "the atoms form a network without end, so took those of one unit cell; cut out a cluster for another shape");
            crystal.contents()
        })
    } else {
        sources.iter().map(|source| source.place).enumerate().collect()
    };
    for (source, position) in placed {
        record.atoms.push(atoms[source].clone());
        record.push(position.iter().copied())?;
    }
    Ok(())
}

fn cell(items: &Items) -> Parsed<Matrix3<f64>> {
    let value = |name: &str| match items.column(&[&format!("_cell_{name}")]) {
        [word, ..] => measured(word, &format!("_cell_{name}")),
        [] if name.starts_with("angle") => Ok(90.0),
        [] => Err(Fault::new(format!("found fractional coordinates, but no _cell_{name}; add it"))),
    };
    let lengths = [value("length_a")?, value("length_b")?, value("length_c")?];
    let angles = [value("angle_alpha")?, value("angle_beta")?, value("angle_gamma")?];
    let edges = cell_edges(lengths, angles)
        .filter(|_| lengths.iter().all(|length| (0.0..1e6).contains(length)));
    edges.map(Matrix3::from).ok_or_else(|| {
        Fault::new(format!(
            "no cell has the lengths {lengths:?} and the angles {angles:?}; correct them"
        ))
    })
}

fn operations(items: &Items, record: &mut Record) -> Parsed<Vec<Operation>> {
    let listed = items.column(&["_space_group_symop_operation_xyz", "_symmetry_equiv_pos_as_xyz"]);
    let name =
        items.column(&["_space_group_name_h-m_alt", "_symmetry_space_group_name_h-m"]).first();
    if let Some(name) =
        name.filter(|name| listed.is_empty() && !is_one_of(&name.replace(' ', ""), &["", "P1"]))
    {
        let message = format!(
            "the operations of the space group {} are not listed, so a symmetric molecule may not be whole; add them",
            quoted(name)
        );
        record.doubt(name, message);
    }
    listed
        .iter()
        .map(|text| {
            Operation::parse(text)
                .ok_or_else(|| Fault::expected("an operation such as -x,y+1/2,-z", text))
        })
        .collect()
}
