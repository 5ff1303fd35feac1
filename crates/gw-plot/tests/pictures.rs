//! Reads the pictures back with an XML parser and a PNG decoder.

use gw_plot::{Chart, Cloud, Colour, Figure, Format, Picture, Series, heat_map, matching};
use ndarray::{Array2, array, s};

/// Applies `read` to each element of the picture's SVG that is named `tag`.
fn elements<T>(picture: &Picture, tag: &str, read: impl Fn(roxmltree::Node) -> T) -> Vec<T> {
    let svg = String::from_utf8(picture.encode(Format::Svg)).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    document.descendants().filter(|node| node.has_tag_name(tag)).map(read).collect()
}

fn texts(picture: &Picture) -> Vec<String> {
    elements(picture, "text", |node| node.text().unwrap_or_default().to_owned())
}

/// The centre and the colour of each dot, in the order of drawing.
fn dots(picture: &Picture) -> Vec<([f64; 2], String)> {
    elements(picture, "circle", |node| {
        let centre = ["cx", "cy"].map(|name| node.attribute(name).unwrap().parse().unwrap());
        (centre, node.attribute("fill").unwrap().to_owned())
    })
}

fn alone(chart: Chart) -> Picture {
    Figure::new([chart], 1).picture()
}

#[test]
fn names_stay_text() {
    let names = ["<b>R&D</b>".to_owned(), "bell\u{7}]]>".to_owned()];
    let found = texts(&heat_map("", &names, array![[0.0, 1.0], [1.0, 0.0]].view()));
    assert!(found.contains(&names[0]) && found.contains(&"bell ]]>".to_owned()), "{found:?}");
}

#[test]
fn both_formats_put_a_dot_in_the_same_place() {
    let red = Series::scatter([[2.0, 30.0]]).colour(Colour::rgb(255, 0, 0));
    let picture = alone(Chart::new("").including_x([0.0, 9.0]).log_y().with(red));
    let [x, y] = dots(&picture)[0].0.map(|coordinate| (2.0 * coordinate) as u32);
    let pixels = tiny_skia::Pixmap::decode_png(&picture.encode(Format::Png)).unwrap();
    let pixel = pixels.pixel(x, y).unwrap();
    assert_eq!([pixel.red(), pixel.green(), pixel.blue()], [255, 0, 0]);
}

#[test]
fn colours_follow_the_plan() {
    let a = array![[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]];
    let plan = [(0, 1, 0.3), (1, 2, 0.3), (2, 0, 0.4)];
    let charts = matching(Cloud::new("a", a.view()), Cloud::new("b", a.view()), plan);
    let dots = dots(&Figure::new(charts, 2).picture());
    for (i, j, _) in plan {
        assert_eq!(dots[i].1, dots[3 + j].1);
        assert_ne!(dots[i].1, dots[j].1);
    }
}

#[test]
fn views_keep_handedness() {
    for hand in [1.0, -1.0] {
        let points = array![[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, hand]];
        let labels = ["0", "1", "2", "3"].map(String::from);
        let cloud = Cloud::new("", points.view()).labels(&labels);
        let charts = matching(cloud, cloud, []);
        let [front, above] = [0, 2].map(|k| {
            let picture = alone(charts[k].clone());
            let names = texts(&picture).into_iter().filter(|name| labels.contains(name));
            let mut named: Vec<_> = names.zip(dots(&picture)).collect();
            named.sort_by(|a, b| a.0.cmp(&b.0));
            named.into_iter().map(|(_, (centre, _))| centre).collect::<Vec<_>>()
        });
        // Up the page is +y from the front, and down the page is +z from above.
        let seen = |k: usize| nalgebra::Vector3::new(front[k][0], -front[k][1], above[k][1]);
        let [u, v, w] = [1, 2, 3].map(|k| seen(k) - seen(0));
        assert_eq!(u.cross(&v).dot(&w).signum(), hand);
    }
}

#[test]
fn clustering_brings_near_items_together() {
    let places = [0.0_f64, 10.0, 1.0, 11.0];
    let names = ["a", "B", "c", "D"].map(String::from);
    let distances = Array2::from_shape_fn((4, 4), |(i, j)| (places[i] - places[j]).abs());
    let mut order = texts(&heat_map("", &names, distances.view()));
    order.retain(|text| names.contains(text));
    order.dedup();
    assert!(["acBD", "BDac"].contains(&order.concat().as_str()), "{order:?}");
}

#[test]
fn hidden_dots_are_left_out() {
    let points = (0..100_000).map(|k| [f64::from(k % 10), f64::from(k % 7)]);
    assert_eq!(dots(&alone(Chart::new("").with(Series::scatter(points)))).len(), 70);
}

#[test]
fn awkward_data_still_gives_a_valid_picture() {
    let values = [f64::NAN, f64::INFINITY, 0.0, -1.0, 1e-320, 1e300, 5.0];
    let mut pictures = Vec::new();
    for count in 0..=values.len() {
        let points = || values[..count].iter().map(|&value| [value, value]);
        let chart = Chart::new("")
            .with(Series::steps(points()))
            .with(Series::polygon(points()))
            .with(Series::box_plot(1.0, 0.5, points().map(|point| point[0])));
        let square = Array2::from_shape_fn((count, count), |(i, j)| values[i.max(j)]);
        let cloud = Cloud::new("", square.view());
        let line = Cloud::new("", square.slice(s![.., ..count.min(1)]));
        let charts = [chart.clone(), chart.clone().log_x().log_y(), chart.equal_scales()];
        pictures
            .push(Figure::new(charts.into_iter().chain(matching(cloud, line, [])), 3).picture());
        pictures.push(heat_map("", &vec![String::new(); count], square.view()));
    }
    for picture in &pictures {
        let svg = String::from_utf8(picture.encode(Format::Svg)).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    }
    assert!(pictures[14].encode(Format::Png).starts_with(b"\x89PNG"));
}
