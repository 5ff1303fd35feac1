//! Shapes that the solver made, on their way to a file.

use gw_io::Frames;
use gw_solve::Shape;

/// Shapes with the same weights and labels, as the records of one file.
pub(crate) fn frames_of(shapes: &[Shape]) -> Frames {
    let mut frames = Frames::new(shapes.iter().map(|shape| shape.points().to_owned()).collect());
    frames = frames.with_weights(shapes[0].weights().to_owned());
    match shapes[0].labels() {
        Some(labels) => frames.with_labels(labels.into()),
        None => frames,
    }
}
