//! The chemical elements: symbols and standard atomic weights.

/// An element, by its atomic number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element(u8);

impl Element {
    pub(crate) const HYDROGEN: Self = Self(1);
    pub(crate) const CARBON: Self = Self(6);

    /// From a symbol in any letter case. Deuterium and tritium count as hydrogen.
    pub(crate) fn from_symbol(symbol: &str) -> Option<Self> {
        if crate::base::text::is_one_of(symbol, &["D", "T"]) {
            return Some(Self::HYDROGEN);
        }
        let index = ELEMENTS.iter().position(|(known, _)| known.eq_ignore_ascii_case(symbol))?;
        Some(Self(index as u8 + 1))
    }

    /// From an atomic number, a symbol, or a name that starts with a symbol: `C12`, `Fe3+`, `OW`.
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        if let Ok(number) = name.parse::<u8>() {
            return (1..=ELEMENTS.len()).contains(&number.into()).then_some(Self(number));
        }
        let letters = name.split(|c: char| !c.is_ascii_alphabetic()).next()?;
        let capitals = letters.bytes().all(|letter| letter.is_ascii_uppercase());
        Self::from_symbol(letters).or_else(|| Self::from_initial(letters).filter(|_| capitals))
    }

    /// From the first letter of a name such as `CA` or `1HB`.
    pub(crate) fn from_initial(name: &str) -> Option<Self> {
        Self::from_symbol(name.trim_start_matches(|c: char| !c.is_ascii_alphabetic()).get(..1)?)
    }

    pub(crate) fn symbol(self) -> &'static str {
        ELEMENTS[usize::from(self.0) - 1].0
    }

    pub(crate) fn mass(self) -> f64 {
        ELEMENTS[usize::from(self.0) - 1].1
    }
}

/// IUPAC's abridged standard atomic weights, or the mass number of a long-lived isotope.
#[rustfmt::skip]
const ELEMENTS: [(&str, f64); 118] = [
    ("H", 1.008), ("He", 4.0026), ("Li", 6.94), ("Be", 9.0122), ("B", 10.81),
    ("C", 12.011), ("N", 14.007), ("O", 15.999), ("F", 18.998), ("Ne", 20.18),
    ("Na", 22.99), ("Mg", 24.305), ("Al", 26.982), ("Si", 28.085), ("P", 30.974),
    ("S", 32.06), ("Cl", 35.45), ("Ar", 39.95), ("K", 39.098), ("Ca", 40.078),
    ("Sc", 44.956), ("Ti", 47.867), ("V", 50.942), ("Cr", 51.996), ("Mn", 54.938),
    ("Fe", 55.845), ("Co", 58.933), ("Ni", 58.693), ("Cu", 63.546), ("Zn", 65.38),
    ("Ga", 69.723), ("Ge", 72.63), ("As", 74.922), ("Se", 78.971), ("Br", 79.904),
    ("Kr", 83.798), ("Rb", 85.468), ("Sr", 87.62), ("Y", 88.906), ("Zr", 91.224),
    ("Nb", 92.906), ("Mo", 95.95), ("Tc", 98.0), ("Ru", 101.07), ("Rh", 102.91),
    ("Pd", 106.42), ("Ag", 107.87), ("Cd", 112.41), ("In", 114.82), ("Sn", 118.71),
    ("Sb", 121.76), ("Te", 127.6), ("I", 126.9), ("Xe", 131.29), ("Cs", 132.91),
    ("Ba", 137.33), ("La", 138.91), ("Ce", 140.12), ("Pr", 140.91), ("Nd", 144.24),
    ("Pm", 145.0), ("Sm", 150.36), ("Eu", 151.96), ("Gd", 157.25), ("Tb", 158.93),
    ("Dy", 162.5), ("Ho", 164.93), ("Er", 167.26), ("Tm", 168.93), ("Yb", 173.05),
    ("Lu", 174.97), ("Hf", 178.49), ("Ta", 180.95), ("W", 183.84), ("Re", 186.21),
    ("Os", 190.23), ("Ir", 192.22), ("Pt", 195.08), ("Au", 196.97), ("Hg", 200.59),
    ("Tl", 204.38), ("Pb", 207.2), ("Bi", 208.98), ("Po", 209.0), ("At", 210.0),
    ("Rn", 222.0), ("Fr", 223.0), ("Ra", 226.0), ("Ac", 227.0), ("Th", 232.04),
    ("Pa", 231.04), ("U", 238.03), ("Np", 237.0), ("Pu", 244.0), ("Am", 243.0),
    ("Cm", 247.0), ("Bk", 247.0), ("Cf", 251.0), ("Es", 252.0), ("Fm", 257.0),
    ("Md", 258.0), ("No", 259.0), ("Lr", 262.0), ("Rf", 267.0), ("Db", 268.0),
    ("Sg", 271.0), ("Bh", 270.0), ("Hs", 269.0), ("Mt", 278.0), ("Ds", 281.0),
    ("Rg", 281.0), ("Cn", 285.0), ("Nh", 286.0), ("Fl", 289.0), ("Mc", 289.0),
    ("Lv", 293.0), ("Ts", 293.0), ("Og", 294.0),
];
