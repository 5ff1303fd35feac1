//! The chemical elements: symbols, masses and covalent radii.

/// An element, by its atomic number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Element(u8);

impl Element {
    /// A placeholder such as `R` or `*`, with number, mass and radius 0.
    pub const DUMMY: Self = Self(0);
    /// H.
    pub const HYDROGEN: Self = Self(1);
    /// C.
    pub const CARBON: Self = Self(6);
    /// N.
    pub const NITROGEN: Self = Self(7);
    /// O.
    pub const OXYGEN: Self = Self(8);

    /// From an atomic number, 1 to 118.
    pub fn from_number(number: u8) -> Option<Self> {
        (1..ELEMENTS.len()).contains(&number.into()).then_some(Self(number))
    }

    /// From a symbol in any letter case. Deuterium and tritium count as hydrogen.
    pub fn from_symbol(symbol: &str) -> Option<Self> {
        if matches!(symbol, "D" | "d" | "T" | "t") {
            return Some(Self::HYDROGEN);
        }
        let index = ELEMENTS.iter().position(|(known, ..)| known.eq_ignore_ascii_case(symbol))?;
        Self::from_number(index as u8)
    }

    /// The atomic number.
    pub fn number(self) -> u8 {
        self.0
    }

    /// The symbol, such as `Cl`.
    pub fn symbol(self) -> &'static str {
        ELEMENTS[usize::from(self.0)].0
    }

    /// The standard atomic weight, or the mass number of a long-lived isotope.
    pub fn mass(self) -> f64 {
        ELEMENTS[usize::from(self.0)].1
    }

    /// The covalent radius in Å.
    pub fn covalent_radius(self) -> f64 {
        ELEMENTS[usize::from(self.0)].2
    }

    /// An isotope's mass. For one that is no common tracer it is the mass number, within 0.6%.
    pub(crate) fn isotope_mass(self, mass_number: u16) -> f64 {
        let known = ISOTOPES.iter().find(|&&(z, a, _)| (z, a) == (self.0, mass_number));
        known.map_or(mass_number.into(), |&(.., mass)| mass)
    }
}

/// Symbols, IUPAC's abridged standard atomic weights, and the covalent radii of Cordero et al.,
/// Dalton Trans. 2008, 2832 (sp³ carbon, low spin; 2 Å beyond curium, where they end).
#[rustfmt::skip]
const ELEMENTS: [(&str, f64, f64); 119] = [
    ("*", 0.0, 0.0), ("H", 1.008, 0.31), ("He", 4.0026, 0.28), ("Li", 6.94, 1.28),
    ("Be", 9.0122, 0.96), ("B", 10.81, 0.84), ("C", 12.011, 0.76), ("N", 14.007, 0.71),
    ("O", 15.999, 0.66), ("F", 18.998, 0.57), ("Ne", 20.18, 0.58), ("Na", 22.99, 1.66),
    ("Mg", 24.305, 1.41), ("Al", 26.982, 1.21), ("Si", 28.085, 1.11), ("P", 30.974, 1.07),
    ("S", 32.06, 1.05), ("Cl", 35.45, 1.02), ("Ar", 39.95, 1.06), ("K", 39.098, 2.03),
    ("Ca", 40.078, 1.76), ("Sc", 44.956, 1.7), ("Ti", 47.867, 1.6), ("V", 50.942, 1.53),
    ("Cr", 51.996, 1.39), ("Mn", 54.938, 1.39), ("Fe", 55.845, 1.32), ("Co", 58.933, 1.26),
    ("Ni", 58.693, 1.24), ("Cu", 63.546, 1.32), ("Zn", 65.38, 1.22), ("Ga", 69.723, 1.22),
    ("Ge", 72.63, 1.2), ("As", 74.922, 1.19), ("Se", 78.971, 1.2), ("Br", 79.904, 1.2),
    ("Kr", 83.798, 1.16), ("Rb", 85.468, 2.2), ("Sr", 87.62, 1.95), ("Y", 88.906, 1.9),
    ("Zr", 91.224, 1.75), ("Nb", 92.906, 1.64), ("Mo", 95.95, 1.54), ("Tc", 98.0, 1.47),
    ("Ru", 101.07, 1.46), ("Rh", 102.91, 1.42), ("Pd", 106.42, 1.39), ("Ag", 107.87, 1.45),
    ("Cd", 112.41, 1.44), ("In", 114.82, 1.42), ("Sn", 118.71, 1.39), ("Sb", 121.76, 1.39),
    ("Te", 127.6, 1.38), ("I", 126.9, 1.39), ("Xe", 131.29, 1.4), ("Cs", 132.91, 2.44),
    ("Ba", 137.33, 2.15), ("La", 138.91, 2.07), ("Ce", 140.12, 2.04), ("Pr", 140.91, 2.03),
    ("Nd", 144.24, 2.01), ("Pm", 145.0, 1.99), ("Sm", 150.36, 1.98), ("Eu", 151.96, 1.98),
    ("Gd", 157.25, 1.96), ("Tb", 158.93, 1.94), ("Dy", 162.5, 1.92), ("Ho", 164.93, 1.92),
    ("Er", 167.26, 1.89), ("Tm", 168.93, 1.9), ("Yb", 173.05, 1.87), ("Lu", 174.97, 1.87),
    ("Hf", 178.49, 1.75), ("Ta", 180.95, 1.7), ("W", 183.84, 1.62), ("Re", 186.21, 1.51),
    ("Os", 190.23, 1.44), ("Ir", 192.22, 1.41), ("Pt", 195.08, 1.36), ("Au", 196.97, 1.36),
    ("Hg", 200.59, 1.32), ("Tl", 204.38, 1.45), ("Pb", 207.2, 1.46), ("Bi", 208.98, 1.48),
    ("Po", 209.0, 1.4), ("At", 210.0, 1.5), ("Rn", 222.0, 1.5), ("Fr", 223.0, 2.6),
    ("Ra", 226.0, 2.21), ("Ac", 227.0, 2.15), ("Th", 232.04, 2.06), ("Pa", 231.04, 2.0),
    ("U", 238.03, 1.96), ("Np", 237.0, 1.9), ("Pu", 244.0, 1.87), ("Am", 243.0, 1.8),
    ("Cm", 247.0, 1.69), ("Bk", 247.0, 2.0), ("Cf", 251.0, 2.0), ("Es", 252.0, 2.0),
    ("Fm", 257.0, 2.0), ("Md", 258.0, 2.0), ("No", 259.0, 2.0), ("Lr", 262.0, 2.0),
    ("Rf", 267.0, 2.0), ("Db", 268.0, 2.0), ("Sg", 271.0, 2.0), ("Bh", 270.0, 2.0),
    ("Hs", 269.0, 2.0), ("Mt", 278.0, 2.0), ("Ds", 281.0, 2.0), ("Rg", 281.0, 2.0),
    ("Cn", 285.0, 2.0), ("Nh", 286.0, 2.0), ("Fl", 289.0, 2.0), ("Mc", 289.0, 2.0),
    ("Lv", 293.0, 2.0), ("Ts", 293.0, 2.0), ("Og", 294.0, 2.0),
];

/// Atomic numbers, mass numbers and masses.
#[rustfmt::skip]
const ISOTOPES: [(u8, u16, f64); 33] = [
    (1, 1, 1.0078), (1, 2, 2.0141), (1, 3, 3.016), (2, 3, 3.016), (3, 6, 6.0151),
    (3, 7, 7.016), (5, 10, 10.0129), (5, 11, 11.0093), (6, 11, 11.0114), (6, 12, 12.0),
    (6, 13, 13.0034), (6, 14, 14.0032), (7, 13, 13.0057), (7, 14, 14.0031), (7, 15, 15.0001),
    (8, 15, 15.0031), (8, 16, 15.9949), (8, 17, 16.9991), (8, 18, 17.9992), (9, 18, 18.0009),
    (14, 29, 28.9765), (15, 32, 31.9739), (16, 32, 31.9721), (16, 33, 32.9715), (16, 34, 33.9679),
    (16, 35, 34.969), (17, 35, 34.9689), (17, 37, 36.9659), (35, 79, 78.9183), (35, 81, 80.9163),
    (53, 123, 122.9056), (53, 125, 124.9046), (53, 131, 130.9061),
];
