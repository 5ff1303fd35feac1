//! Which columns of a table are its coordinates, features and groups.

use gw_io::{Cloud, Document, Options};
use ndarray::array;

use crate::support::*;

fn records(table: &str, options: &Options) -> Vec<Cloud> {
    let document = Document::from_bytes_with("a.csv", table.into(), options).unwrap();
    document.clouds(options).map(Result::unwrap).collect()
}

fn sizes(table: &str, options: &Options) -> Vec<(usize, usize)> {
    records(table, options).iter().map(|cloud| cloud.points.dim()).collect()
}

/// Twelve rows that end in two coordinates, and start with what `first` gives.
fn table(header: &str, first: impl Fn(usize) -> String) -> String {
    let rows = (0..12).map(|i| format!("{},{}.5,{}.25\n", first(i), i * i % 7, i * 5 % 11));
    format!("{header}\n{}", String::from_iter(rows))
}

#[test]
fn a_column_that_names_shapes_makes_records() {
    let auto = Options::default();
    let cells = table("cell_id,x,y", |i| format!("c{}", i / 4));
    let clouds = records(&cells, &auto);
    assert_eq!(
        Vec::from_iter(clouds.iter().map(|cloud| cloud.title.as_deref().unwrap())),
        ["c0", "c1", "c2"]
    );
    assert_warns(&clouds[0], "--group none");
    assert_eq!(clouds[1].warnings, []);
    assert_eq!(sizes(&cells, &options(|options| options.group = Some("none".into()))), [(12, 2)]);

    assert_eq!(sizes(&table("frame,x,y", |i| (i % 2).to_string()), &auto), [(6, 2); 2]);
    let napari = table("index,shape-type,vertex-index,axis-0,axis-1", |i| {
        format!("{},polygon,{}", i / 6, i % 6)
    });
    assert_eq!(sizes(&napari, &auto), [(6, 2); 2]);
    assert_eq!(
        sizes(&table("frame,cell,x,y", |i| format!("{},{}", i / 6, i / 3 % 2)), &auto),
        [(3, 2); 4]
    );
}

#[test]
fn a_column_that_numbers_points_does_not() {
    let auto = Options::default();
    assert_eq!(sizes(&table("frame,x,y", |i| i.to_string()), &auto), [(12, 2)]);
    assert_eq!(sizes(&table("index,x,y", |i| (i % 4).to_string()), &auto), [(12, 2)]);
    let residues = table("residue_id,x,y", |i| (i / 4).to_string());
    assert_warns(&read("a.csv", &residues), "name it with --group");
    assert_eq!(
        sizes(&residues, &options(|options| options.group = Some("Residue_ID".into()))),
        [(4, 2); 3]
    );
}

#[test]
fn a_measure_is_no_axis() {
    for header in [
        "area,centroid-0,centroid-1",
        "intensity,row,col",
        "Normals:0,Points:0,Points:1",
        "Mean,XM,YM",
    ] {
        let cloud = read("a.csv", table(header, |i| (100 + i * i).to_string()));
        assert_eq!(cloud.points.row(1), array![1.5, 5.25], "{header}");
        assert_warns(&cloud, "--columns");
    }
    let slicer = read("a.csv", "label,l,p,s,defined,selected\nF-1,1,2,3,1,1\nF-2,4,5,7,1,1\n");
    assert_eq!(slicer.points, array![[1.0, 2.0, 3.0], [4.0, 5.0, 7.0]]);
    assert_warns(
        &read("a.csv", table("foo,bar,baz", |i| (i * i).to_string())),
        "took `foo`, `bar`, `baz`",
    );
}

#[test]
fn columns_and_features_are_chosen_by_name_or_number() {
    let choose = |columns: &[&str], features: &[&str]| {
        let [columns, features] =
            [columns, features].map(|names| names.iter().map(|&name| name.into()).collect());
        let options = options(|options| (options.columns, options.features) = (columns, features));
        try_read("a.csv", "a,B (mm),q\n1,2,3\n5,7,9\n", &options).map_err(|error| error.to_string())
    };
    assert_eq!(choose(&["b", "1"], &[]).unwrap().points, array![[2.0, 1.0], [7.0, 5.0]]);
    let cloud = choose(&[], &["q"]).unwrap();
    assert_eq!((cloud.points.ncols(), cloud.features.unwrap()), (2, array![[3.0], [9.0]]));
    assert!(choose(&["z"], &[]).unwrap_err().contains("the columns are `a`, `B (mm)`, `q`"));
    assert!(choose(&["a"], &["a"]).unwrap_err().contains("twice"));
}

#[test]
fn a_header_of_numbers_is_doubted_and_can_be_named() {
    let pandas = "0,1\n84,68\n10,70\n";
    assert_warns(&read("a.csv", pandas), "--columns 0,1");
    assert_eq!(
        sizes(pandas, &options(|options| options.columns = vec!["0".into(), "1".into()])),
        [(2, 2)]
    );
}

#[test]
fn thousands_are_read_where_they_can_be_nothing_else() {
    for table in [
        "x,y\n\"1,200.5\",\"3,000\"\n",
        "x;y\n1.200,5;3.000\n",
        "x;y\n1'200.5;3'000\n",
        "1,200.5\t3,000\n",
    ] {
        assert_eq!(read("a.csv", table).points, array![[1200.5, 3000.0]], "{table}");
    }
    refused("a.csv", "x;y\n1.200,5;3.5\n", Some(2), "marks thousands elsewhere");
}

#[test]
fn labels_are_compared_in_one_unicode_form() {
    assert_eq!(read("a.csv", "x,y,label\n0,0,e\u{301}\n1,1,\u{e9}\n").labels.unwrap(), ["é", "é"]);
}
