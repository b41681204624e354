//! The fields on the unit cell that carry a unit of flow through one face.

use super::reference::Reference;
use crate::mesh::Mesh;

/// The most cells of a mesh on which flows also vary along their faces. What that gains falls as
/// the square of the cells' size.
const COARSE_MESH: usize = 4096;

/// Shape `2a + 1` is the constant flow through the upper face across axis `a`, and `2a` that
/// through the lower one. On a coarse mesh the faces then repeat, once per axis along them, with
/// flows that are linear along that axis and have no divergence.
pub(super) struct Shapes {
    /// The number of faces.
    pub faces: usize,
    /// The number of shapes.
    pub count: usize,
    /// Per component, its values at the Gauss points, as `[shape][point]`.
    pub components: Vec<Vec<f64>>,
}

impl Shapes {
    pub fn new(mesh: &Mesh, reference: &Reference) -> Self {
        let (d, m) = (mesh.dimension(), reference.rule.count());
        let (faces, points) = (2 * d, m.pow(d as u32));
        let count = if mesh.cell_count() <= COARSE_MESH { faces * d } else { faces };
        let value = |component: usize, shape: usize, point: usize| {
            let x = |axis: usize| reference.rule.points[point / m.pow((d - 1 - axis) as u32) % m];
            let (across, slope) = (shape % faces / 2, if shape % 2 == 1 { 1.0 } else { -1.0 });
            let (ramp, along) = (0.5 + slope * (x(across) - 0.5), (across + shape / faces) % d);
            match (component == across, shape < faces) {
                (true, true) => ramp,
                (true, false) => ramp * (2.0 * x(along) - 1.0),
                (false, false) if component == along => slope * x(along) * (1.0 - x(along)),
                _ => 0.0,
            }
        };
        let component =
            |a| (0..count * points).map(|at| value(a, at / points, at % points)).collect();
        Self { faces, count, components: (0..d).map(component).collect() }
    }

    /// What a unit of a shape takes out of the cell.
    pub fn outflow(&self, shape: usize) -> f64 {
        match shape {
            _ if shape >= self.faces => 0.0,
            _ if shape % 2 == 1 => 1.0,
            _ => -1.0,
        }
    }
}
