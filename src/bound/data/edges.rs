//! Whether the values of neighbouring sides agree where the sides meet.

use crate::Result;
use crate::bound::{Assumption, Caveat, Verdict};
use crate::geometry::Side;
use crate::integrate::{Rules, face_strips, sweep, work_strips};
use crate::problem::{Field, Problem};
use crate::space::Spline;

/// The difference, as a share of the solution's size, that counts as rounding in the data.
const AGREEMENT: f64 = 1e-10;

/// Compares the sides' values at the Gauss points of their common edges.
pub(super) fn check_edges(
    problem: &Problem,
    spline: &Spline,
    rules: &Rules,
    sides: &[(Side, Field)],
    verdict: &mut Verdict,
) -> Result<()> {
    let (mesh, size) =
        (spline.mesh(), spline.coefficients().iter().fold(0.0f64, |most, c| most.max(c.abs())));
    let text = |field: &Field| field.as_formula().map(ToString::to_string);
    for (index, (side, value)) in sides.iter().enumerate() {
        for (other, other_value) in
            sides[..index].iter().filter(|(other, _)| other.axis() != side.axis())
        {
            if text(value).is_some() && text(value) == text(other_value) {
                continue;
            }
            let rules = rules.on((*side).into()).on((*other).into());
            let strips = face_strips(
                mesh,
                &face_strips(mesh, &work_strips(mesh, &rules), (*side).into()),
                (*other).into(),
            );
            let differ = sweep(
                problem,
                mesh,
                &strips,
                &rules,
                |[own, others]: &mut [Vec<f64>; 2], nodes| {
                    nodes.evaluate(value, own)?;
                    nodes.evaluate(other_value, others)?;
                    Ok(own
                        .iter()
                        .zip(others)
                        .any(|(a, b)| (a - *b).abs() > AGREEMENT * size.max(a.abs())))
                },
            )?;
            if differ.contains(&true) {
                verdict.caveats.insert(Caveat::SidesDisagree);
            } else if text(value).is_some() || text(other_value).is_some() {
                verdict.assumptions.insert(Assumption::SidesAgree);
            }
        }
    }
    Ok(())
}
