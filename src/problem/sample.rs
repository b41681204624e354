//! A problem at single points, for estimates on which no bound rests.

use super::{Coefficients, Field, Points, Problem};
use crate::Result;
use crate::geometry::MapPoint;
use crate::linear::small::products;

/// Points of the parameter box of space and time, no two of which share a coordinate or lie
/// symmetrically.
pub(crate) const SCATTERED: [[f64; 4]; 7] = [
    [0.513, 0.478, 0.531, 0.459],
    [0.071, 0.657, 0.239, 0.817],
    [0.937, 0.219, 0.797, 0.283],
    [0.223, 0.919, 0.613, 0.057],
    [0.787, 0.063, 0.367, 0.953],
    [0.359, 0.347, 0.943, 0.641],
    [0.647, 0.803, 0.083, 0.379],
];

/// The map and the material at one point.
pub(crate) struct Sample {
    pub map: MapPoint,
    /// That of the domain.
    pub velocity: [f64; 3],
    pub material: Coefficients,
    pub time: f64,
    dimension: usize,
}

impl Problem {
    /// The problem at some parameters of a patch, and a physical time.
    pub(crate) fn sample(&self, patch: usize, parameters: [f64; 3], time: f64) -> Result<Sample> {
        let dimension = self.dimension();
        let used =
            std::array::from_fn(|axis| if axis < dimension { parameters[axis] } else { 0.0 });
        let (map, velocity) = self.geometry().point(patch, used, time);
        let mut materials = Vec::new();
        let point = Points::Grid { space: &[map.position], times: &[time] };
        self.material(patch).evaluate(dimension, point, &mut materials)?;
        Ok(Sample { map, velocity, material: materials.swap_remove(0), time, dimension })
    }
}

impl Sample {
    /// The value of a field here.
    pub fn value(&self, field: &Field) -> Result<f64> {
        let mut value = [0.0];
        let point = Points::Grid { space: &[self.map.position], times: &[self.time] };
        field.evaluate(self.dimension, point, &mut value).map(|()| value[0])
    }

    /// `A∇ξ_a · ∇ξ_b / c`: the square of a distance in the parameters that heat covers per time.
    pub fn diffusion(&self, a: usize, b: usize) -> f64 {
        products(&self.map.inverse(), &self.material.diffusivity)[a][b] / self.material.capacity
    }

    /// The heat capacity per unit of the parameters.
    pub fn storage(&self) -> f64 {
        self.material.capacity * self.map.determinant().abs()
    }
}
