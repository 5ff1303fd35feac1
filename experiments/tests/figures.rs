//! The paper's experiments, at small sizes. The program fails if a claim of ours does not hold.

use std::path::Path;
use std::process::Command;

#[test]
fn every_claim_that_is_ours_holds() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("figures");
    let mut program = Command::new(env!("CARGO_BIN_EXE_gw-experiments"));
    let output = program.args(["reproduce-figures", "--quick", "--out"]).arg(&folder).output();
    let output = output.unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(folder.join("index.html").exists());
}
