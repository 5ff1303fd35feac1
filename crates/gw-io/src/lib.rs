//! Molecules, proteins, meshes, maps and tables as weighted point clouds.
