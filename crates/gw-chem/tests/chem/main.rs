//! Tests of the public interface.

mod maps;
