//! Feeds libFuzzer's inputs to the parser for the extension in `GW_FUZZ_FORMAT`.
#![no_main]

#[path = "../tests/io/promises.rs"]
mod promises;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let extension = std::env::var("GW_FUZZ_FORMAT").unwrap_or_default();
    promises::check(&format!("fuzz.{extension}"), bytes);
});
