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

    pub(crate) fn size(self) -> usize {
        self.size
    }

    /// Number `index` of an array whose length the caller has checked.
    pub(crate) fn at(self, array: &[u8], index: usize) -> f64 {
        let bytes = array[index * self.size..][..self.size].iter();
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits =
            if self.big_endian { bytes.fold(0, append) } else { bytes.rev().fold(0, append) };
        let unused = 64 - 8 * self.size;
        match (self.class, self.size) {
            (Class::Unsigned, _) => bits as f64,
            (Class::Signed, _) => ((bits << unused) as i64 >> unused) as f64,
            (Class::Float, 2) => half(bits),
            (Class::Float, 4) => f32::from_bits(bits as u32).into(),
            (Class::Float, _) => f64::from_bits(bits),
        }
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
