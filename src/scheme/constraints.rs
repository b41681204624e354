//! Boundary and initial values: which coefficients they fix, and to what.

use super::DirichletBoundary;
use super::tensor_projection::project_at_start;
use crate::Result;
use crate::integrate::{
    CellValues, Face, Jumps, KroneckerForm, LoadIntegrator, Rules, SpaceMatrix, TERMS, TimeFactors,
    collect_integrals, face_strips, longest_strip, sweep, touches,
};
use crate::linear::Cholesky;
use crate::linear::vector::zip_with;
use crate::mesh::{CellStrip, TIME};
use crate::problem::{Boundary, Field, Problem};
use crate::space::{Selection, Space, Spline};

/// Whether no side has values, or all that do have one constant which `spline` takes exactly.
pub fn matches_constant_sides(
    problem: &Problem,
    dirichlet: &DirichletBoundary,
    spline: &Spline,
) -> Result<bool> {
    let constant = common_constant(problem)?;
    let on_sides = dirichlet.on_sides(spline.space());
    Ok(on_sides.gather(spline.coefficients()).iter().all(|&c| Some(c) == constant))
}

/// The value of all sides that have one, if that is one constant.
fn common_constant(problem: &Problem) -> Result<Option<f64>> {
    Ok(common(problem.boundary()?.iter().filter_map(Boundary::dirichlet).map(Field::as_constant)))
}

fn common(constants: impl Iterator<Item = Option<f64>>) -> Option<f64> {
    constants.reduce(|a, b| a.filter(|_| a == b)).flatten()
}

/// Values on a face of a patch; the initial ones if there is no field.
type Target<'a> = (usize, Face, Option<&'a Field>);

/// The coefficients that the data fixes, and zero for the others. Every rank finds all of them.
///
/// The boundary values are projected first, and the initial values on what they leave free. So
/// where the two contradict each other, the boundary values hold, which the bound needs.
pub(super) fn fixed_coefficients(
    problem: &Problem,
    dirichlet: &DirichletBoundary,
    space: &Space,
    rules: &Rules,
) -> Result<Vec<f64>> {
    let patches = 0..space.mesh().patches();
    let on_sides = common_constant(problem)?;
    let sides: Vec<Target> = (problem.boundary()?.iter())
        .filter_map(|side| Some((side.patch, side.side.into(), Some(side.dirichlet()?))))
        .collect();
    let as_given = problem.carried().is_none() && problem.data_support().is_none();
    let at_start = common(patches.clone().map(|patch| problem.initial(patch).as_constant()))
        .filter(|_| as_given);
    let starts = patches.map(|patch| (patch, Face::initial(problem), None)).collect();
    let steps = [
        (dirichlet.on_sides(space), on_sides, sides),
        (dirichlet.at_start(space), at_start, starts),
    ];
    let mut coefficients = vec![0.0; space.count()];
    for (selected, constant, targets) in steps {
        let values = match constant {
            _ if selected.count() == 0 => Vec::new(),
            // The functions sum to one.
            Some(constant) => vec![constant; selected.count()],
            None => project(problem, space, rules, &targets, &selected, &coefficients)?,
        };
        selected.scatter(&values, &mut coefficients);
    }
    Ok(coefficients)
}

/// The coefficients of `selected` that, with the `known` ones, fit the `targets` best in the L²
/// norm of the parameters. The faces are all in space, or all in time.
fn project(
    problem: &Problem,
    space: &Space,
    rules: &Rules,
    targets: &[Target],
    selected: &Selection,
    known: &[f64],
) -> Result<Vec<f64>> {
    let mesh = space.mesh();
    let mut cells = Vec::new();
    let mut integrals = Vec::new();
    let strips = mesh.strips(longest_strip(problem, rules));
    let face_rules: Vec<Rules> = targets.iter().map(|target| rules.on(target.1)).collect();
    for (&(patch, face, value), rules) in targets.iter().zip(&face_rules) {
        let mut strips = face_strips(mesh, &strips, face);
        strips.retain(|cells| cells.strip.line.patch == patch);
        let jumps = Jumps::of(&value.cloned().unwrap_or_else(|| problem.initial(patch)));
        let integrate =
            |(integrator, values, fine): &mut (LoadIntegrator, Vec<f64>, CellValues),
             nodes: &CellValues| {
                let composite = jumps.rules_for(nodes, rules);
                composite
                    .iter()
                    .for_each(|rules| fine.place_points(problem, mesh, &nodes.cells, rules));
                let (nodes, rules) =
                    composite.as_ref().map_or((nodes, rules), |rules| (fine, rules));
                match value {
                    Some(value) => {
                        nodes.evaluate(value, values).map_err(|e| e.at("boundary value"))?
                    }
                    None => nodes.initial(problem, values)?,
                }
                Ok(integrator.integrate(
                    (space, nodes, rules),
                    |site| nodes.weights[site],
                    values,
                    None,
                    0.0,
                ))
            };
        integrals.extend(sweep(problem, mesh, &strips, rules, integrate)?);
        cells.extend(strips);
    }
    let integrals = collect_integrals(space, integrals);
    if targets[0].1.axis == TIME
        && let Some(values) = project_at_start(problem, space, &integrals, known)?
    {
        return Ok(values);
    }
    let face_mass = |(nodes, matrix): &mut (CellValues, SpaceMatrix), cell: &CellStrip| {
        matrix.start(space, 0);
        for (&(patch, face, _), rules) in targets.iter().zip(&face_rules) {
            if patch == cell.strip.line.patch && (face.axis == TIME || touches(mesh, cell, face)) {
                nodes.place_points(problem, mesh, cell, rules);
                matrix.aim(space, nodes, rules);
                matrix.add(0, nodes, [&[], &[]], |site| nodes.weights[site]);
            }
        }
        Ok(matrix.finish())
    };
    let in_time = TimeFactors {
        rule: face_rules[0].axis(TIME),
        duration: problem.duration(),
        orders: [[0, 0]; TERMS],
    };
    let (mass, lift) =
        KroneckerForm::new(space, &cells, face_mass, in_time)?.assemble(space, selected, known);
    let mut values = zip_with(&selected.gather(&integrals), &lift, |a, b| a - b);
    Cholesky::new(&mass)?.solve_in_place(&mut values, 1);
    Ok(values)
}
