//! Multilinear forms and the Gromov-Wasserstein costs they define.
