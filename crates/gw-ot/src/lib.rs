//! Exact and entropic optimal transport with checked dual bounds.
