//! Whether the values of neighbouring sides agree where the sides meet.

use super::layer::Part;
use crate::Result;
use crate::bound::{Assumption, Caveat, Verdict};
use crate::integrate::{Rules, sweep};
use crate::mesh::CellStrip;
use crate::problem::{Field, Problem};
use crate::scheme::Held;
use crate::space::Spline;

/// The difference, as a share of the solution's size, that counts as rounding in the data.
const AGREEMENT: f64 = 1e-10;

/// Compares the sides' values at the Gauss points of their common edges and corners.
pub(super) fn check_edges(
    problem: &Problem,
    held: &Held,
    (spline, rules): (&Spline, &Rules),
    strips: &[CellStrip],
    verdict: &mut Verdict,
) -> Result<()> {
    let (mesh, boundary) = (spline.mesh(), problem.boundary()?);
    let size = spline.coefficients().iter().fold(0.0f64, |most, c| most.max(c.abs()));
    for (&line, sides) in held.parts() {
        let values: Vec<&Field> = sides.iter().filter_map(|&side| boundary[side].value()).collect();
        for other in values[1..].iter().filter(|other| !other.same_as(values[0])) {
            let part = Part::new(held, line, mesh.dimension());
            let (strips, rules) = (part.strips(mesh, strips), part.rules(rules));
            let differ = sweep(
                problem,
                mesh,
                &strips,
                &rules,
                |[own, others]: &mut [Vec<f64>; 2], nodes| {
                    nodes.evaluate(values[0], own)?;
                    nodes.evaluate(other, others)?;
                    Ok(own
                        .iter()
                        .zip(others)
                        .any(|(a, b)| (a - *b).abs() > AGREEMENT * size.max(a.abs())))
                },
            )?;
            if differ.contains(&true) {
                verdict.caveats.insert(Caveat::SidesDisagree);
            } else if values[0].as_formula().or(other.as_formula()).is_some() {
                verdict.assumptions.insert(Assumption::SidesAgree);
            }
        }
    }
    Ok(())
}
