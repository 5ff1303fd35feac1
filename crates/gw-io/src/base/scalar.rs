//! The numbers of binary files.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Signed,
    Unsigned,
    Float,
}

/// A type of number and its byte order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scalar {
    class: Class,
    size: usize,
    big_endian: bool,
}

impl Scalar {
    /// `None` if there is no such type of `size` bytes.
    pub(crate) fn new(class: Class, size: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!(size, 2 | 4 | 8) || size == 1 && class != Class::Float;
        exists.then_some(Self { class, size, big_endian })
    }

    /// From a name such as `float`, `uchar` or `Int16`, in any letter case.
    pub(crate) fn named(name: &str, big_endian: bool) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let (class, size) = match name.strip_prefix('u').unwrap_or(&name) {
            "char" | "int8" => (Class::Signed, 1),
            "short" | "int16" => (Class::Signed, 2),
            "int" | "int32" => (Class::Signed, 4),
            "long" | "int64" => (Class::Signed, 8),
            "float" | "float32" => (Class::Float, 4),
            "double" | "float64" => (Class::Float, 8),
            _ => return None,
        };
        match (name.starts_with('u'), class) {
            (true, Class::Float) => None,
            (true, _) => Self::new(Class::Unsigned, size, big_endian),
            (false, _) => Self::new(class, size, big_endian),
        }
    }

    pub(crate) fn size(self) -> usize {
        self.size
    }

    /// Number `index` of an array whose length the caller has checked.
    pub(crate) fn at(self, array: &[u8], index: usize) -> f64 {
        let bits = match self.size {
            1 => self.bits::<1>(array, index),
            2 => self.bits::<2>(array, index),
            4 => self.bits::<4>(array, index),
            _ => self.bits::<8>(array, index),
        };
        let unused = 64 - 8 * self.size;
        match (self.class, self.size) {
            (Class::Unsigned, _) => bits as f64,
            (Class::Signed, _) => ((bits << unused) as i64 >> unused) as f64,
            (Class::Float, 2) => half(bits),
            (Class::Float, 4) => f32::from_bits(bits as u32).into(),
            (Class::Float, _) => f64::from_bits(bits),
        }
    }

    /// With the size known to the compiler this is one load, which large maps need.
    fn bits<const SIZE: usize>(self, array: &[u8], index: usize) -> u64 {
        let mut padded = [0; 8];
        padded[..SIZE].copy_from_slice(&array.as_chunks::<SIZE>().0[index]);
        let bits = u64::from_le_bytes(padded);
        if self.big_endian { bits.swap_bytes() >> (64 - 8 * SIZE) } else { bits }
    }
}

/// IEEE 754 half precision: a sign, five bits of exponent and ten of fraction.
fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let size = match exponent {
        0 => fraction * 2_f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2_f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}
