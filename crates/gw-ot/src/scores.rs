//! The scores of one direction, scaled into `[-1, 1]`.

use crate::Error;
use crate::cloud::{Clouds, check_finite, check_length};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scores {
    pub(crate) z: Vec<f64>,
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    pub(crate) magnitude: f64,
}

impl Scores {
    pub(crate) fn aim(&mut self, clouds: &Clouds, g: &[f64]) -> Result<(), Error> {
        let Clouds { x, y, .. } = clouds;
        check_length("entries in the direction", x.dim * y.dim, g.len())?;
        check_finite("entries of the direction", g)?;
        (self.scale, self.offset, self.magnitude) = (f64::MIN_POSITIVE, 0.0, 0.0);
        for k in 0..x.dim {
            for l in 0..y.dim {
                let g = g[k * y.dim + l];
                self.scale += g.abs() * x.reach[k] * y.reach[l];
                self.offset += g * x.mean[k] * y.mean[l];
                self.magnitude +=
                    g.abs() * (x.reach[k] + x.mean[k].abs()) * (y.reach[l] + y.mean[l].abs());
            }
        }
        if !self.magnitude.is_finite() {
            return Err(Error::Overflow);
        }
        self.z.clear();
        for i in 0..x.len() {
            for l in 0..y.dim {
                let z: f64 = (0..x.dim).map(|k| x.point(i)[k] * g[k * y.dim + l]).sum();
                self.z.push(if y.reach[l] > 0.0 { z / self.scale } else { 0.0 });
            }
        }
        Ok(())
    }

    pub(crate) fn at(&self, clouds: &Clouds, i: usize, j: usize) -> f64 {
        let y = clouds.y.point(j);
        self.z[i * y.len()..].iter().zip(y).map(|(z, y)| z * y).sum()
    }
}
