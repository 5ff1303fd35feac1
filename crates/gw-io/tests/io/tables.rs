//! Delimited text.

use gw_io::{Document, Options, Weights};
use ndarray::array;

use crate::support::*;

#[test]
fn weights_and_labels_come_from_their_columns() {
    let cloud = fixture("points.csv");
    assert_eq!(cloud.points, array![[0.5, -1.25], [2.0, 0.125], [-3.5, 4.0], [1.5, 7.75]]);
    assert_eq!(cloud.weights.unwrap(), array![1.0, 0.0, 2.5, 1.0]);
    assert_eq!(cloud.labels.unwrap(), ["head", "tail", "fin, left", "head"]);
    let uniform = options(|options| options.weights = Weights::Uniform);
    assert_eq!(try_read("t.csv", bytes("points.csv"), &uniform).unwrap().weights, None);
}

#[test]
fn every_layout_gives_the_same_points_without_a_warning() {
    let layouts = [
        "1.5,-2,3\n4,5.25,6",
        "1.5 ,-2 ,3\n4 ,5.25 ,6\n",
        "  1.5   -2  3 # first\n% note\n4\t5.25 6\n",
        "x;y;z\n1,5;-2;3\n4;5,25;6\n",
        "x\ty\tz\n1,5\t-2\t3\n4\t5,25\t6\n",
        "1,5 -2 3\n4 5,25 6\n",
        "sep=|\nx|y|z\n1.5|-2|3\n4|5.25|6\n",
        "\"x\",\"y\",\"z\"\n\"1,5\",\"-2\",\"3\"\n\"4\",\"5,25\",\"6\"\n",
        "Landmarks of run 7,,\n2024-01-05,,\n,,\nX,Y,Z\nmm,mm,mm\n1.5,-2,3\n4,5.25,6\n,,\n",
        "x,y,z,note,\n0.15D+1,−2,3,\"a, b\",\n4,5.25,6,,\n",
        ",0,1,2\n0,1.5,-2,3\n1,4,5.25,6\n",
        // In the rest, the order of the file would change the handedness.
        "id,z,y,x\n7,3,-2,1.5\n9,6,5.25,4\n",
        "Y (µm),X (µm),Z (µm)\n-2,1.5,3\n5.25,4,6\n",
        "Y (mm) X (mm) Z (mm)\n-2 1.5 3\n5.25 4 6\n",
        "pos_y,pos_x,pos_z\n-2,1.5,3\n5.25,4,6\n",
        "PointId,py,px,pz\n7,-2,1.5,3\n9,5.25,4,6\n",
        "PC2,PC1,PC3\n-2,1.5,3\n5.25,4,6\n",
        "y,x,z_um\n-2,1.5,3\n5.25,4,6\n",
        "# y x z\n-2 1.5 3\n5.25 4 6\n",
        "# y,x,z\n-2 1.5 3\n5.25 4 6\n",
        "# columns: y x z\n-2,1.5,3\n5.25,4,6\n",
    ];
    for layout in layouts {
        let cloud = read("t.txt", layout);
        assert_eq!(cloud.points, array![[1.5, -2.0, 3.0], [4.0, 5.25, 6.0]], "{layout}");
        assert_eq!(cloud.warnings, [], "{layout}");
    }
    assert_eq!(read("t.csv", "1 ,2\n3 ,4\n").points, array![[1.0, 2.0], [3.0, 4.0]]);
}

#[test]
fn row_numbers_are_no_coordinate() {
    let points = array![[5.0, 1.0], [3.0, 2.0], [8.0, 0.0], [1.0, 1.0]];
    let from_r = "\"x\" \"y\"\n\"1\" 5 1\n\"2\" 3 2\n\"3\" 8 0\n\"4\" 1 1\n";
    assert_eq!(read("t.txt", from_r).points, points);
    assert_eq!(read("t.csv", "row,u,v\n7,5,1\n8,3,2\n9,8,0\n10,1,1\n").points, points);
    assert_eq!(read("t.csv", "row,col\n5,1\n3,2\n8,0\n1,1\n").points, points);
    let unnamed = read("t.csv", "0,5,1\n1,3,2\n2,8,0\n3,1,1\n");
    assert_eq!(unnamed.points, points);
    assert_warns(&unnamed, "counts the rows");
}

#[test]
fn a_guess_comes_with_a_warning() {
    let guesses: [(&[u8], _, _); 6] = [
        (b"x,y,z_score\n1,2,3\n4,5,6\n", (2, 2), "left out `z_score`"),
        (b"5 2 3 0 0 1\n4 5 6 0 1 0\n", (2, 6), "took all 6 columns"),
        (b"x,y\n1,2\n3,4\n\n5,6\n7,9\n", (4, 2), "line 4: skipped blank rows"),
        (b"x;y\n2.491;777\n12;1.030\n", (2, 2), "the point in `2.491`"),
        (b"x,y,label\n1,2,c\x9cur\n", (1, 2), "read `cœur` as Windows-1252"),
        (b"0 0\n4 0\n\n1 1\n2 3\n5 5\n", (2, 2), "first of 2 records"),
    ];
    for (content, size, warning) in guesses {
        let cloud = read("t.txt", content);
        assert_eq!(cloud.points.dim(), size, "{warning}");
        assert_warns(&cloud, warning);
    }
}

#[test]
fn blank_lines_or_repeated_headers_separate_records() {
    let sizes = |content: &str| -> Vec<_> {
        let document = Document::from_bytes("t.txt", content.into()).unwrap();
        document.clouds(&Options::default()).map(|cloud| cloud.unwrap().points.nrows()).collect()
    };
    assert_eq!(sizes(&text("outlines.txt")), [3, 4]);
    assert_eq!(sizes("x,y\n1,2\n3,4\nx,y\n5,6\n"), [2, 1]);
    assert_eq!(sizes("1,2\n\n3,4\n\n5,6\n"), [3]);
}

#[test]
fn bad_tables_are_refused() {
    let cases = [
        ("x,y\n1,2\n3,NaN\n", 3, "column `y`, found `NaN`"),
        ("1,2\n1e999,4\n", 2, "found `1e999`"),
        ("#DIV/0!,2\n3,4\n5,6\n", 1, "found `#DIV/0!`"),
        ("x,y,weight\n1,2,1\n3,4,-0.5\n", 3, "negative weight -0.5"),
        ("1 2 3\n4 5 6\n7 8", 3, "found 2 values"),
        ("1,2,3\n4,5,6\n7,8", 3, "found nothing"),
        ("x,y\n1,5,2,5\n", 2, "found 4 values"),
        ("x,y,X\n1,2,3\n", 1, "cannot choose between columns `x` and `X`"),
        ("x,y\n1.5,\n2.5,\n", 1, "`x,y` names several axes"),
        ("x y\n1.5\n2.5\n", 1, "`x y` names several axes"),
        ("x_y,z\n1,2\n", 1, "`x_y` names several axes"),
        ("x\ty\n1,234\t5\n7\t8\n", 2, "decimals or thousands"),
        ("x;y\n1,5;2.5\n", 2, "decimals or thousands"),
        ("name,x,y\na,1,2\nb,3,4\nTotal,4,6\n", 4, "`Total`"),
        ("x,y,label\n1,2,\"two\nlines\"\n3,4,c\n", 2, "line break"),
        ("\"y\n(mm)\",\"x\n(mm)\"\n1,2\n", 1, "line break"),
        ("x,y\n", 1, "expected rows of numbers"),
        // A first row of spoilt numbers is not a header.
        ("1.5-,2.5-\n3,4\n5,6\n", 1, "`1.5-`"),
        ("(1.5),(2.5)\n3,4\n5,6\n", 1, "`(1.5)`"),
        ("1.5mm,2.5mm\n3,4\n5,6\n", 1, "`1.5mm`"),
    ];
    for (content, line, cause) in cases {
        refused("t.csv", content, Some(line), cause);
    }
    refused("t.csv", "x,y,weight\n1,2,0\n", None, "the weights add up to 0");
}

#[test]
fn lines_are_counted_right_far_into_a_file() {
    refused("t.csv", "1.5,2.5\r\n".repeat(9_000) + "3,oops\r\n", Some(9_001), "`oops`");
}
