//! What is known of a residue from its name.

use crate::base::text::is_one_of;

const AMINO_ACIDS: [&str; 21] = [
    "ALA", "ARG", "ASN", "ASP", "CYS", "GLN", "GLU", "GLY", "HIS", "ILE", "LEU", "LYS", "MET",
    "MSE", "PHE", "PRO", "SER", "THR", "TRP", "TYR", "VAL",
];

pub(crate) fn is_water(residue: &str) -> bool {
    let names =
        ["HOH", "DOD", "WAT", "H2O", "SOL", "SPC", "TIP", "TIP3", "TIP4", "TIP5", "T3P", "T4P"];
    is_one_of(residue, &names)
}

/// Whether this is a standard amino acid, a nucleotide or water.
pub(crate) fn is_standard(residue: &str) -> bool {
    let nucleotides = ["A", "C", "G", "U", "DA", "DC", "DG", "DT"];
    is_one_of(residue, &AMINO_ACIDS) || is_one_of(residue, &nucleotides) || is_water(residue)
}

/// Whether force fields use this name of four letters for a state of a standard residue.
pub(crate) fn is_variant(residue: &str) -> bool {
    let names = "ARGN ASPH ASPP CYS2 CYSH GLUH GLUP HIS1 HISA HISB HISD HISE HISH HISP LYSH LYSN \
                 SPCE TIP3 TIP4 TIP5";
    names.split(' ').any(|name| name == residue)
}

/// Whether two atoms of a standard residue are drawn with a double bond.
pub(crate) fn is_double_bond(residue: &str, [a, b]: [&str; 2]) -> bool {
    let listed = match residue {
        "ARG" => "C=O CZ=NH2",
        "ASN" | "ASP" => "C=O CG=OD1",
        "GLN" | "GLU" => "C=O CD=OE1",
        "HIS" => "C=O CG=CD2 ND1=CE1",
        "PHE" | "TYR" => "C=O CG=CD1 CD2=CE2 CE1=CZ",
        "TRP" => "C=O CG=CD1 CD2=CE2 CE3=CZ3 CZ2=CH2",
        "A" | "DA" => "P=OP1 N7=C8 C4=C5 N1=C6 C2=N3",
        "G" | "DG" => "P=OP1 N7=C8 C4=C5 C6=O6 C2=N3",
        "C" | "DC" => "P=OP1 C2=O2 N3=C4 C5=C6",
        "U" | "DT" => "P=OP1 C2=O2 C4=O4 C5=C6",
        _ if AMINO_ACIDS.contains(&residue) => "C=O",
        _ => "",
    };
    listed
        .split(' ')
        .filter_map(|bond| bond.split_once('='))
        .any(|ends| ends == (a, b) || ends == (b, a))
}
