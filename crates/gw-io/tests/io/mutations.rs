//! Each parser keeps its [`promises`] on seeded damage to its fixtures.

use std::panic;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::promises;
use crate::support::{bytes, fixtures};

const ROUNDS: u64 = 700;

const TROUBLE: [&str; 16] = [
    "\n",
    "\r",
    " ",
    "\t",
    ",",
    ";",
    "\"",
    "'",
    "#",
    "-",
    "0",
    "é",
    "nan",
    "1e308",
    "4999999",
    "18446744073709551615",
];

fn damage(bytes: &mut Vec<u8>, random: &mut Pcg64) {
    let start = random.random_range(0..=bytes.len());
    let end = bytes.len().min(start + random.random_range(0..12));
    match random.random_range(0..8) {
        0 => bytes.truncate(start),
        1 => drop(bytes.drain(start..end)),
        2 => drop(bytes.splice(start..start, bytes[start / 2..end].to_vec())),
        3 | 4 => drop(bytes.splice(start..end, TROUBLE.choose(random).unwrap().bytes())),
        // These keep the length, so that a binary file gets past its check of size.
        5 => bytes[start..end].fill(*[0, 0x7f, 0xff].choose(random).unwrap()),
        _ => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte = random.random()),
    }
}

fn check_damaged(name: &str, clean: &[u8], check: impl Fn(&[u8]) + panic::RefUnwindSafe) {
    for seed in 0..ROUNDS {
        let (mut damaged, mut random) = (clean.to_vec(), Pcg64::seed_from_u64(seed));
        (0..=seed % 4).for_each(|_| damage(&mut damaged, &mut random));
        let outcome = panic::catch_unwind(|| check(&damaged));
        assert!(outcome.is_ok(), "{name}, seed {seed}: {}", damaged.escape_ascii());
    }
}

#[test]
fn no_damage_makes_a_parser_panic_or_yield_a_bad_cloud() {
    for name in fixtures() {
        check_damaged(&name, &bytes(&name), |damaged| promises::check(&name, damaged));
    }
}

#[test]
fn no_damage_makes_a_journal_yield_a_bad_row() {
    let name = "../journals/format-1-defaults.csv";
    check_damaged(name, &bytes(name), promises::check_journal);
}
