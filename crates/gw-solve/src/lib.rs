//! Multilinear Gromov-Wasserstein distances with proven lower bounds.
