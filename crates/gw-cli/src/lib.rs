//! The gw command: compare shapes, with proof.
