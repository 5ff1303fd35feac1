//! Chemists' questions: the least RMSD, and the continuous chirality measure.
