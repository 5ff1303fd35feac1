//! Tests of the public interface.

mod conformers;
mod maps;
mod pharmacophore;
mod stereo;
