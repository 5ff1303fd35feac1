//! Pictures of shapes, plans and bounds, as SVG and PNG.
