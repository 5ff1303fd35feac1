//! The page in which shapes can be turned, as a document or as an element of a notebook.

use gw_plot::{Cloud, Page};
use numpy::PyReadonlyArray2;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::shape::{Shape, indices};

/// A shape, what to call its points, and its faces.
type Drawn<'py> = (PyRef<'py, Shape>, Option<Vec<String>>, Option<PyReadonlyArray2<'py, isize>>);

/// Two shapes that a plan joins, or without a plan the frames of one.
#[pyfunction]
pub(crate) fn page(
    shapes: Vec<Drawn<'_>>,
    plan: Option<Vec<(usize, usize, f64)>>,
    heading: &str,
    embedded: bool,
) -> PyResult<String> {
    let faces = shapes.iter().map(|(.., faces)| faces.as_ref().map_or(Ok(Vec::new()), indices));
    let faces = faces.collect::<PyResult<Vec<_>>>()?;
    let clouds = shapes.iter().zip(&faces).map(|((drawn, names, _), faces)| {
        Cloud::new(&drawn.name, drawn.shape.points())
            .labels(drawn.shape.labels().unwrap_or_default())
            .names(names.as_deref().unwrap_or_default())
            .bonds(drawn.shape.bonds().unwrap_or_default())
            .faces(faces)
    });
    let clouds: Vec<_> = clouds.collect();
    let counts: Vec<_> = shapes.iter().map(|(drawn, ..)| drawn.shape.len()).collect();
    let page = match (plan, &counts[..]) {
        (Some(plan), &[n, m]) if plan.iter().all(|&(i, j, _)| i < n && j < m) => {
            Page::matching(clouds[0], clouds[1], plan)
        }
        (None, [first, rest @ ..]) if rest.iter().all(|count| count == first) => {
            Page::frames(&clouds)
        }
        _ => return Err(PyValueError::new_err("the shapes of this result have been changed")),
    };
    let page = page.heading(heading);
    Ok(if embedded { page.iframe() } else { page.html() })
}
