//! The files that a comparison writes.

use std::fs::{self, File};

use crate::support::{Folder, number, rows};

/// Whether each point of `moved` lies on a point of `target`.
fn lies_on(moved: &str, target: &str) -> bool {
    let (moved, target) = (rows(moved, 2), rows(target, 2));
    let meet = |p: &[f64], q: &[f64]| (0..3).all(|k| (p[k] - q[k]).abs() < 1e-5);
    moved.len() == target.len() && target.iter().all(|p| moved.iter().any(|q| meet(p, q)))
}

#[test]
fn a_turned_shifted_and_shuffled_copy_is_put_back_with_its_hydrogens() {
    let folder = Folder::new();
    let original = folder.read("left.xyz");
    let mut copy = String::from("13\ncopy\n");
    let atoms: Vec<_> = original.lines().skip(2).zip(rows(&original, 2)).collect();
    for (line, p) in atoms.iter().rev() {
        let (x, y, z) = (0.6 * p[1] - 0.8 * p[2] + 7.0, 0.8 * p[1] + 0.6 * p[2], p[0] - 30.0);
        copy += &format!("{} {x} {y} {z}\n", &line[..1]);
    }
    folder.write("copy.xyz", &copy);
    folder.output("distance left.xyz copy.xyz --aligned back.xyz");
    assert!(lies_on(&folder.read("back.xyz"), &original) && !lies_on(&copy, &original));
}

#[test]
fn opposite_shapes_are_aligned_through_the_mirror() {
    let folder = Folder::new();
    folder.output("chirality left.xyz right.xyz --match-labels --aligned back.xyz");
    assert!(lies_on(&folder.read("back.xyz"), &folder.read("left.xyz")));
}

#[test]
fn the_plan_moves_all_the_mass_and_costs_the_distance() {
    let folder = Folder::new();
    let result = folder
        .json("distance f.csv hook.csv --cost procrustes --plan plan.csv --aligned moved.csv");
    assert!(folder.read("plan.csv").starts_with("i,j,mass\n"));
    let [plan, a, b] = ["plan.csv", "f.csv", "moved.csv"].map(|name| rows(&folder.read(name), 1));
    let (mut sent, mut received, mut cost) = ([0.0; 7], [0.0; 5], 0.0);
    for flow in plan {
        let (i, j, mass) = (flow[0] as usize, flow[1] as usize, flow[2]);
        sent[i] += mass;
        received[j] += mass;
        cost += mass * (a[i][0] - b[j][0]).hypot(a[i][1] - b[j][1]).powi(2);
    }
    assert!(sent.iter().all(|mass| (mass - 1.0 / 7.0).abs() < 1e-12));
    assert!(received.iter().all(|mass| (mass - 0.2).abs() < 1e-12));
    assert!((cost / number(&result["squared_distance"]) - 1.0).abs() < 1e-6);
}

#[test]
fn the_trace_narrows_to_the_result() {
    let folder = Folder::new();
    let result = folder.json("distance f.csv hook.csv --trace trace.csv");
    let text = folder.read("trace.csv");
    assert!(text.starts_with("iteration,lower_bound,distance,ot_calls,seconds\n"));
    let steps = rows(&text, 1);
    let narrows =
        |[one, next]: &[Vec<f64>; 2]| one[0] < next[0] && one[1] <= next[1] && one[2] >= next[2];
    assert!(steps.len() > 1 && steps.array_windows().all(narrows));
    assert_eq!(
        steps.last().unwrap()[1..3],
        ["lower_bound", "distance"].map(|key| number(&result[key]))
    );
}

#[test]
fn the_plot_takes_the_format_of_its_extension() {
    let folder = Folder::new();
    folder.output("distance f.csv hook.csv --plot plot.svg");
    folder.output("chirality kite.csv --plot plot.PNG");
    assert!(folder.read("plot.svg").contains(">hook.csv<"));
    assert!(fs::read(folder.path("plot.PNG")).unwrap().starts_with(b"\x89PNG"));
    folder.output("distance f.csv hook.csv --plot plot.html");
    assert!(folder.read("plot.html").contains(r#""name":"hook.csv""#));
}

#[test]
fn a_refused_run_leaves_old_files_as_they_were() {
    let folder = Folder::new();
    folder.write("plan.csv", "old");
    let input = folder.read("hook.csv");
    folder.transcript(
        2,
        &[
            "distance f.csv left.xyz --plan plan.csv",
            "distance f.csv hook.csv --plan plan.csv --aligned hook.csv",
        ],
    );
    assert_eq!((folder.read("plan.csv"), folder.read("hook.csv")), ("old".into(), input));
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let folder = Folder::new();
    let input = File::open(folder.path("f.csv")).unwrap();
    let output = folder.gw("distance - f.csv --plan -").stdin(input).output().unwrap();
    let plan = rows(str::from_utf8(&output.stdout).unwrap(), 1);
    assert!(plan.len() == 7 && plan.iter().all(|flow| flow[0] == flow[1]));
}
