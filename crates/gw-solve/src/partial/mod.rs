//! The Procrustes distance when only a share of the mass is matched.
