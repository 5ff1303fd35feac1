//! Form files: what is stored opens, and what makes no sense is refused by name.

use gw_forms::{Family, Objective};

#[test]
fn a_form_file_reads_and_writes_back() {
    let text = r#"{"dimension": 2, "forms": [{"weight": 1, "terms":
        [{"index": [0, 1], "value": 1}, {"index": [1, 0], "value": -1}]}]}"#;
    let family: Family = serde_json::from_str(text).unwrap();
    assert_eq!(
        serde_json::from_str::<Family>(&serde_json::to_string(&family).unwrap()).unwrap(),
        family
    );
    assert_eq!(Objective::family(family).value(&[1.0, 2.0, 3.0, 4.0]), -4.0);
}

#[test]
fn whole_numbers_may_have_a_decimal_point() {
    let read = |dimension: &str, index: &str| {
        let forms = format!(r#"[{{"terms": [{{"index": [{index}], "value": 1}}]}}]"#);
        serde_json::from_str::<Family>(&format!(
            r#"{{"dimension": {dimension}, "forms": {forms}}}"#
        ))
    };
    assert_eq!(read("2.0", "1.0").unwrap(), read("2", "1").unwrap());
    for (dimension, index) in [("2.5", "1"), ("2", "-1")] {
        assert!(read(dimension, index).unwrap_err().to_string().contains("whole number"));
    }
}

#[test]
fn faults_are_named() {
    let form = |weight: i32, indices: &[&[usize]]| {
        let terms: Vec<_> =
            indices.iter().map(|i| serde_json::json!({"index": i, "value": 1})).collect();
        serde_json::json!({"dimension": 2, "forms": [{"weight": weight, "terms": terms}]})
    };
    for (file, fault) in [
        (form(-1, &[&[0]]), "form 1 has weight -1"),
        (form(1, &[]), "at least one term"),
        (form(1, &[&[0; 7]]), "degree 7, above the limit of 6"),
        (form(1, &[&[0], &[0, 1]]), "mixes degrees 1 and 2"),
        (form(1, &[&[2]]), "axes run from 0 to 1"),
        (serde_json::json!({"dimension": 65, "forms": []}), "dimension 65"),
        (serde_json::json!({"dimension": 2, "forms": []}), "has no forms"),
    ] {
        let message = serde_json::from_value::<Family>(file).unwrap_err().to_string();
        assert!(message.contains(fault), "{message}");
    }
}
