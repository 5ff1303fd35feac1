//! Why a molecule could not be built.

/// Atoms or bonds that make no molecule. Messages count atoms from 1, and fields from 0.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// This atom has a coordinate that is not finite.
    #[error("atom {} has a coordinate that is not finite", .0 + 1)]
    Position(usize),
    /// A bond's ends are not two of the atoms.
    #[error("a bond joins atoms {} and {}, which are not two of the {count} atoms",
        ends[0].saturating_add(1), ends[1].saturating_add(1))]
    Bond {
        /// Its ends.
        ends: [usize; 2],
        /// How many atoms there are.
        count: usize,
    },
    /// Two atoms are closer than any bond, so distances cannot tell what is bonded.
    #[error("atoms {} and {} are only {distance:.2} apart, so bonds cannot be told from distances; \
        give coordinates in Å, or a file with bonds", atoms[0] + 1, atoms[1] + 1)]
    Overlap {
        /// The two atoms.
        atoms: [usize; 2],
        /// How far apart they are.
        distance: f64,
    },
}
