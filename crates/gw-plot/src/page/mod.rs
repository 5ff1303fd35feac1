//! One HTML page, in which shapes can be turned.
//!
//! The page holds its data as JSON, the script of [plotly.js](https://plotly.com/javascript/), and
//! `viewer.js`, which hands the one to the other. Text from users' files reaches the page only as
//! JSON, and the viewer never reads it as markup.

use ndarray::{Array2, ArrayView2};
use serde::Serialize;

use crate::cloud::{Cloud, Pose, carried_colours, shades_by_position};
use crate::colour::Colour;

/// Coordinates are stored as whole multiples of this share of the view: finer than any screen.
const STEPS: f64 = 1e5;

/// Shapes in a page that needs no network.
///
/// ```
/// use gw_plot::{Cloud, Page, ndarray::array};
///
/// let (a, b) = (array![[0., 0.], [1., 0.]], array![[1., 0.1], [0., 0.]]);
/// let plan = [(0, 1, 0.5), (1, 0, 0.5)];
/// let page = Page::matching(Cloud::new("A", a.view()), Cloud::new("B", b.view()), plan);
/// assert!(page.heading("Two rods").html().starts_with("<!doctype html>"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Page(Scene);

#[derive(Clone, Debug, Serialize)]
struct Scene {
    heading: String,
    /// No coordinate is larger.
    reach: f64,
    shapes: Vec<Shape>,
}

#[derive(Clone, Debug, Serialize)]
struct Shape {
    frames: Vec<Frame>,
    colours: Vec<String>,
    /// Written beside the points; empty if there is no room.
    labels: Vec<String>,
    names: Vec<String>,
    bonds: Vec<[usize; 2]>,
    faces: Vec<[usize; 3]>,
    /// For each point of a matching; `None` where the plan leaves it out.
    partners: Vec<Option<Partner>>,
}

#[derive(Clone, Debug, Serialize)]
struct Frame {
    name: String,
    /// All `x`, all `y` and all `z`.
    axes: [Vec<i32>; 3],
}

/// The point of the other shape that gets most of a point's mass, and what percentage it gets.
type Partner = (usize, u8);

impl Page {
    /// Two shapes that turn together, side by side or laid over each other, coloured as by
    /// [`matching`](crate::matching). `b` is drawn where it is, so move it onto `a` first.
    ///
    /// # Panics
    ///
    /// If `plan` names a row that does not exist.
    pub fn matching(
        a: Cloud<'_>,
        b: Cloud<'_>,
        plan: impl IntoIterator<Item = (usize, usize, f64)>,
    ) -> Self {
        let plan: Vec<_> = plan.into_iter().collect();
        let seen = seen(&[a.points.view(), b.points.view()]);
        let [for_a, for_b] = carried_colours(&seen[0], b.len(), plan.iter().copied());
        let forth = partners(a.len(), plan.iter().copied());
        let back = partners(b.len(), plan.iter().map(|&(i, j, mass)| (j, i, mass)));
        let shape = |cloud: Cloud<'_>, seen, colours, partners| Shape {
            partners,
            ..Shape::new(cloud, vec![Frame::new(cloud, seen)], colours)
        };
        Self::of(vec![shape(a, &seen[0], for_a, forth), shape(b, &seen[1], for_b, back)])
    }

    /// One shape in one or more frames, with a slider to go through them. Each point keeps the
    /// colour, name, bonds and faces that it has in the first.
    ///
    /// # Panics
    ///
    /// If there is no frame, or they differ in their number of points.
    pub fn frames(frames: &[Cloud<'_>]) -> Self {
        assert!(frames.iter().all(|frame| frame.len() == frames[0].len()), "frames differ in size");
        let seen = seen(&Vec::from_iter(frames.iter().map(|frame| frame.points.view())));
        let colours = shades_by_position(&seen[0]).into_iter().map(Colour::oklab).collect();
        let all = frames.iter().zip(&seen).map(|(&frame, seen)| Frame::new(frame, seen));
        Self::of(vec![Shape::new(frames[0], all.collect(), colours)])
    }

    fn of(shapes: Vec<Shape>) -> Self {
        Self(Scene { heading: String::new(), reach: STEPS, shapes })
    }

    /// Puts a line of text above the shapes.
    pub fn heading(mut self, heading: impl Into<String>) -> Self {
        self.0.heading = heading.into();
        self
    }

    /// The whole document.
    pub fn html(&self) -> String {
        let scene = serde_json::to_string(&self.0).expect("a scene is plain data");
        // With no `<` in it, no name can end the element that holds the data.
        let scene = scene.replace('<', r"\u003c");
        // The second of these scripts typesets formulas, which the page has none of.
        let scripts = plotly::Plot::offline_js_sources();
        let plotly = scripts.split_inclusive("</script>").next().unwrap_or_default();
        let (frame, viewer) = (include_str!("frame.html"), include_str!("viewer.js"));
        format!(
            "{frame}<script id=\"scene\" type=\"application/json\">{scene}</script>\n{plotly}\n\
             <script type=\"module\">\n{viewer}</script>\n"
        )
    }

    /// The document as one element, to stand in another page such as a notebook.
    pub fn iframe(&self) -> String {
        let document = self.html().replace('&', "&amp;").replace('"', "&quot;");
        format!(
            r#"<iframe sandbox="allow-scripts" style="width:100%;height:560px;border:0" srcdoc="{document}"></iframe>"#
        )
    }
}

impl Shape {
    fn new(cloud: Cloud<'_>, frames: Vec<Frame>, colours: Vec<Colour>) -> Self {
        let exist = |points: &[usize]| points.iter().all(|&point| point < cloud.len());
        Self {
            frames,
            colours: colours.iter().map(Colour::to_string).collect(),
            labels: if cloud.shows_labels() { cloud.labels.into() } else { Vec::new() },
            names: if cloud.names.is_empty() { cloud.labels } else { cloud.names }.into(),
            bonds: cloud.bonds.iter().copied().filter(|bond| exist(bond)).collect(),
            faces: cloud.faces.iter().copied().filter(|face| exist(face)).collect(),
            partners: Vec::new(),
        }
    }
}

impl Frame {
    fn new(cloud: Cloud<'_>, seen: &Array2<f64>) -> Self {
        let axis = |k| seen.column(k).iter().map(|x| (x * STEPS).round() as i32).collect();
        Self { name: cloud.name.into(), axes: [0, 1, 2].map(axis) }
    }
}

/// All the clouds in the pose of the first, scaled together to fill the unit ball.
fn seen(clouds: &[ArrayView2<'_, f64>]) -> Vec<Array2<f64>> {
    let dimension = clouds.iter().map(|points| points.ncols()).max().unwrap_or(0);
    let pose = Pose::of(clouds[0], dimension);
    let seen: Vec<_> = clouds.iter().map(|&points| pose.show(points)).collect();
    let lengths =
        seen.iter().flat_map(|points| points.rows()).map(|p| p[0].hypot(p[1]).hypot(p[2]));
    let radius = lengths.fold(f64::MIN_POSITIVE, f64::max);
    seen.into_iter().map(|points| points / radius).collect()
}

fn partners(count: usize, plan: impl Iterator<Item = (usize, usize, f64)>) -> Vec<Option<Partner>> {
    let mut found = vec![(0, 0.0, 0.0); count];
    for (point, other, mass) in plan {
        let (partner, most, total) = &mut found[point];
        if mass > *most {
            (*partner, *most) = (other, mass);
        }
        *total += mass;
    }
    let partner = |(partner, most, total): (usize, f64, f64)| {
        (total > 0.0).then(|| (partner, (100.0 * most / total).round() as u8))
    };
    found.into_iter().map(partner).collect()
}
