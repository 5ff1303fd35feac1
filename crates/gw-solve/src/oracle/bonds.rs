//! The oracle of the maps that keep labels and bonds.
