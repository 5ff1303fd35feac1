//! OBJ, PLY, STL and OFF, and neurons.

use gw_io::Document;
use ndarray::array;

use crate::support::*;

#[test]
fn one_mesh_is_the_same_in_every_format() {
    let expected = fixture("pyramid.obj");
    assert_eq!(expected.points.row(2), array![2.0, 1.0, 0.0]);
    // The apex has a third of each of the four sides.
    let sides = 3.0 + 13_f64.sqrt() / 2.0 + 10_f64.sqrt() + 1.5;
    let weights = expected.weights.as_ref().unwrap();
    assert!(
        (weights[4] - sides / 3.0).abs() < 1e-12 && (weights.sum() - sides - 2.0).abs() < 1e-12
    );
    for name in fixtures().iter().filter(|name| name.starts_with("pyramid")) {
        assert_near(&sorted(&fixture(name)), &sorted(&expected), 1e-12);
        assert_eq!(fixture(name).faces.len(), 6, "{name}");
    }
}

#[test]
fn a_polygon_shares_its_area_even_if_it_is_not_convex() {
    let dart = read("a.obj", "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nv 9 9 9\nf 1/1 2/1 3/1 4/1\n");
    assert_eq!(dart.weights.unwrap(), array![1.0, 1.0, 1.0, 1.0, 0.0]);
    assert_eq!(read("a.obj", "v 0 0 0\nv 2 1 0\n").weights, None);
}

#[test]
fn a_binary_stl_may_begin_with_solid() {
    let mut stl = bytes("pyramid-binary.stl");
    stl[..11].copy_from_slice(b"solid part\n");
    assert_same(&read("a.stl", stl), &fixture("pyramid-binary.stl"), "solid");
}

#[test]
fn each_solid_is_a_record() {
    let two = Document::from_bytes("a.stl", bytes("pyramid.stl").repeat(2)).unwrap();
    assert_eq!(two.records(), 2);
}

#[test]
fn a_ply_file_may_be_big_endian() {
    let header = "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty short x\n\
                  property list uchar uchar tags\nproperty float y\nproperty double z\nend_header\n";
    let values: [&[u8]; 4] =
        [&(-300_i16).to_be_bytes(), &[2, 7, 7], &0.5_f32.to_be_bytes(), &0.1_f64.to_be_bytes()];
    assert_eq!(
        read("a.ply", [header.as_bytes(), &values.concat()].concat()).points,
        array![[-300.0, 0.5, 0.1]]
    );
}

#[test]
fn off_counts_may_touch_the_keyword() {
    let joined = edited("pyramid.off", "OFF\n# a skew pyramid\n", "OFF");
    assert_same(&read("a.off", joined), &fixture("pyramid.off"), "OFF5 6 0");
}

#[test]
fn a_neuron_is_its_nodes() {
    let nodes = array![[0.0, 0.0, 0.0], [4.0, 0.0, 0.5], [6.0, 2.0, 1.0], [7.0, -3.0, 0.0]];
    assert_eq!(fixture("neuron.swc").points, nodes);
}

#[test]
fn false_counts_and_bad_faces_are_refused() {
    let cases = [
        ("pyramid.obj", "f 1 2 5", "f 1 2 6", 10, "not among the 5"),
        ("pyramid.obj", "f 1 2 5", "f 0 1 2", 10, "not among the 5"),
        ("pyramid.obj", "f 4 1 5\n", "f 4 1", 13, "three or more"),
        ("pyramid.obj", "v 0 0 3", "v 0 0 inf", 6, "`inf`"),
        ("pyramid.off", "5 6 0", "5 7 0", 14, "before the last face"),
        ("pyramid.off", "5 6 0", "5 5 0", 14, "only 5 vertices and 5 faces"),
        ("pyramid.off", "3 3 0 4", "99999999999 3 0 4", 14, "found nothing"),
        ("pyramid.ply", "face 6", "face 99999999999", 21, "cut short"),
        ("pyramid.ply", "face 6", "face 5", 21, "more data than the header counts"),
        ("pyramid.ply", "3 0 0 255", "nan 0 0 255", 15, "NaN"),
        ("pyramid.ply", "float x", "float u", 3, "no property x"),
        ("neuron.swc", " 0.5 2\n", "\n", 4, "radius and parent"),
    ];
    for (name, old, new, line, cause) in cases {
        refused(name, edited(name, old, new), Some(line), cause);
    }
}

#[test]
fn a_file_that_knows_its_length_is_refused_wherever_it_is_cut() {
    let whole = ["pyramid-binary.ply", "pyramid-binary.stl", "points.npy", "skew.mrc"];
    let marked =
        [("pyramid.stl", "endsolid"), ("halomethane.sdf", "M  END"), ("halomethane.mol", "M  END")];
    let marked = marked.map(|(name, end)| (name, text(name).find(end).unwrap() + end.len()));
    for (name, length) in whole.map(|name| (name, bytes(name).len())).into_iter().chain(marked) {
        let bytes = bytes(name);
        for cut in 0..length {
            assert!(try_read(name, &bytes[..cut], &Default::default()).is_err(), "{name} at {cut}");
        }
    }
}

#[test]
fn it_does_not_matter_how_a_flat_face_was_cut() {
    let weights = |vertices: &str, faces: &str| {
        let lines = |keyword, list: &str| {
            String::from_iter(list.split(',').map(|item| format!("{keyword} {item}\n")))
        };
        sorted(&read("a.obj", lines("v", vertices) + &lines("f", faces)))
    };
    let oblong = "0 0 0,4 0 0,4 1 0,0 1 0";
    for cut in ["1 2 3,1 3 4", "1 2 4,2 3 4"] {
        assert_near(&weights(oblong, cut), &weights(oblong, "1 2 3 4"), 1e-12);
    }
    let frame = "0 0 0,6 0 0,6 4 0,0 4 0,1 1 0,3 1 0,3 2 0,1 2 0";
    let one = weights(frame, "1 2 6,1 6 5,2 3 7,2 7 6,3 4 8,3 8 7,4 1 5,4 5 8");
    assert_near(&one, &weights(frame, "1 2 5,2 6 5,2 3 6,3 7 6,3 4 7,4 8 7,4 1 8,1 5 8"), 1e-12);
    assert!((one.column(3).sum() - 22.0).abs() < 1e-12);
}

#[test]
fn an_obj_statement_goes_on_after_a_backslash() {
    let broken = "mtllib C:\\\nv 0 0 \\\n0\nv 1 0 0\nv 0 2 0\nf 1 2\\\n3\n";
    assert_same(
        &read("a.obj", broken),
        &read("a.obj", "v 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n"),
        broken,
    );
}

#[test]
fn a_scene_places_its_meshes_and_reads_only_buffers_beside_it() {
    let scene = |uri: &str| {
        format!(
            r#"{{"asset": {{}}, "scenes": [{{"nodes": [0]}}], "buffers": [{{"uri": "{uri}"}}],
            "nodes": [{{"translation": [0, 0, 5], "children": [1]}},
                      {{"mesh": 0, "scale": [2, 1, 1], "rotation": [0, 0, 1, 1]}}],
            "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}}}]}}],
            "accessors": [{{"bufferView": 0, "componentType": 5121, "count": 3}}],
            "bufferViews": [{{"byteLength": 12, "byteStride": 4}}]}}"#
        )
    };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a b.bin"), [0, 0, 0, 9, 1, 0, 0, 9, 0, 1, 0, 9]).unwrap();
    let open = |uri| {
        std::fs::write(folder.path().join("a.gltf"), scene(uri)).unwrap();
        gw_io::read(folder.path().join("a.gltf"))?.cloud(&Default::default())
    };
    let expected = array![[0.0, 0.0, 5.0], [0.0, 2.0, 5.0], [-1.0, 0.0, 5.0]];
    assert_near(&open("a%20b.bin").unwrap().points, &expected, 1e-12);
    let absolute = folder.path().join("a b.bin").display().to_string().replace('\\', "/");
    assert!(open(&absolute).unwrap_err().to_string().contains("not in this file's folder"));
    let packed = scene("")
        .replace("\"asset\"", r#""extensionsRequired": ["KHR_draco_mesh_compression"], "asset""#);
    refused("a.gltf", packed, None, "KHR_draco_mesh_compression");
}

#[test]
fn vtk_cells_are_faces_or_links_or_neither() {
    let grid = |cells: &str| {
        let points = "POINTS 4 float\n0 0 0 2 0 0 0 1 0 2 1 0";
        read(
            "a.vtk",
            format!(
                "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n{points}\nCELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n{cells}\n"
            ),
        )
    };
    for strip_or_pixel in ["6", "8"] {
        assert_eq!(grid(strip_or_pixel).weights.unwrap(), array![0.5, 0.5, 0.5, 0.5]);
    }
    assert_eq!(grid("4").links, [[1, 0], [2, 1], [3, 2]]);
    assert_warns(&grid("10"), "not all cells are faces");
    refused(
        "a.vtk",
        edited("pyramid.vtk", "POLYDATA", "STRUCTURED_POINTS"),
        None,
        "extract its surface",
    );
}
