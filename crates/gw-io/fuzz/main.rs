//! Feeds libFuzzer's inputs to the parser for the extension in `GW_FUZZ_FORMAT`, or for `journal`.
#![no_main]

#[path = "../tests/io/promises.rs"]
mod promises;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match std::env::var("GW_FUZZ_FORMAT").unwrap_or_default().as_str() {
        "journal" => promises::check_journal(bytes),
        extension => promises::check(&format!("fuzz.{extension}"), bytes),
    }
});
