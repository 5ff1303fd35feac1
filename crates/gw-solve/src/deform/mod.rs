//! What is built on the distance: gradients, averages and morphs.
