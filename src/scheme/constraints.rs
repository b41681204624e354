//! Boundary and initial values: which coefficients they fix, and to what.

use crate::Result;
use crate::geometry::Side;
use crate::integrate::{
    Face, KroneckerForm, Nodes, Rules, SpaceMatrix, TERMS, Tester, face_strips, sum_integrals,
    sweep, work_strips,
};
use crate::linear::Cholesky;
use crate::linear::vector::zip_with;
use crate::mesh::{CellStrip, Line, Strip, TIME};
use crate::problem::{Field, Problem};
use crate::space::{Selection, Space, Spline, TensorBasis};

/// Whether the B-splines of a line live on the boundary in space.
fn on_boundary(basis: &TensorBasis, line: Line) -> bool {
    let mut axes = basis.axes(line.patch).iter().zip(line.at);
    axes.any(|(basis, index)| basis.degree() > 0 && (index == 0 || index + 1 == basis.count()))
}

/// The part of a strip of B-splines that no value fixes.
pub(super) fn free_part(basis: &TensorBasis, Strip { line, times }: Strip) -> Strip {
    Strip {
        line,
        times: if on_boundary(basis, line) { 0..0 } else { times.start.max(1)..times.end },
    }
}

/// Whether all sides have one constant value, and `spline` takes it exactly.
pub fn matches_constant_sides(spline: &Spline, sides: &[(Side, Field)]) -> bool {
    common_constant(sides).is_some_and(|constant| {
        lateral(spline.space()).gather(spline.coefficients()).iter().all(|&c| c == constant)
    })
}

/// The functions that live on the boundary in space.
fn lateral(space: &Space) -> Selection {
    Selection::new(space, |basis, Strip { line, times }| Strip {
        line,
        times: if on_boundary(basis, line) { times } else { 0..0 },
    })
}

/// The value of all sides, if that is one constant.
fn common_constant(sides: &[(Side, Field)]) -> Option<f64> {
    let constant = sides[0].1.as_constant()?;
    sides.iter().all(|(_, value)| value.as_constant() == Some(constant)).then_some(constant)
}

/// The coefficients that the data fixes, and zero for the others.
///
/// The boundary values are projected first, and the initial values on what they leave free. So
/// where the two contradict each other, the boundary values hold, which the bound needs.
pub(super) fn fixed_coefficients(
    problem: &Problem,
    space: &Space,
    rules: &Rules,
) -> Result<Vec<f64>> {
    let initial = Selection::new(space, |basis, Strip { line, times }| Strip {
        line,
        times: if on_boundary(basis, line) { 0..0 } else { times.start..1 },
    });
    let (sides, start) = (problem.boundary_values()?, problem.initial());
    let constant = common_constant(&sides);
    let faces: Vec<_> = sides.into_iter().map(|(side, value)| (Face::from(side), value)).collect();
    let steps = [
        (lateral(space), constant, faces, "boundary value"),
        (
            initial,
            constant.filter(|&c| start.as_constant() == Some(c)),
            vec![(Face::START, start)],
            "initial value",
        ),
    ];
    let mut coefficients = vec![0.0; space.count()];
    for (selected, constant, faces, name) in steps {
        let values = match constant {
            _ if selected.count() == 0 => Vec::new(),
            // The functions sum to one.
            Some(constant) => vec![constant; selected.count()],
            None => project(problem, space, rules, &faces, &selected, &coefficients)
                .map_err(|e| e.at(name))?,
        };
        selected.scatter(&values, &mut coefficients);
    }
    Ok(coefficients)
}

/// The coefficients of `selected` that, with the `known` ones, fit the data on `faces` best in
/// the L² norm of the parameters. The faces are all in space, or all in time.
fn project(
    problem: &Problem,
    space: &Space,
    rules: &Rules,
    faces: &[(Face, Field)],
    selected: &Selection,
    known: &[f64],
) -> Result<Vec<f64>> {
    let (mesh, mut cells, mut integrals) = (space.mesh(), Vec::new(), Vec::new());
    let strips = work_strips(mesh, rules);
    let face_rules: Vec<Rules> = faces.iter().map(|(face, _)| rules.on(*face)).collect();
    for ((face, data), rules) in faces.iter().zip(&face_rules) {
        let strips = face_strips(mesh, &strips, *face);
        let integrate = |(tester, values): &mut (Tester, Vec<f64>), nodes: &Nodes| {
            nodes.evaluate(data, values)?;
            Ok(tester.integrate(
                (space, nodes, rules),
                |point| nodes.weights[point],
                values,
                None,
                0.0,
            ))
        };
        integrals.extend(sweep(problem, mesh, &strips, rules, integrate)?);
        cells.extend(strips);
    }
    let face_mass = |(nodes, matrix): &mut (Nodes, SpaceMatrix), cell: &CellStrip| {
        matrix.start(space);
        for ((face, _), rules) in faces.iter().zip(&face_rules) {
            if face.axis == TIME || !face_strips(mesh, std::slice::from_ref(cell), *face).is_empty()
            {
                nodes.place(problem, mesh, cell, rules);
                matrix.aim(space, nodes, rules);
                matrix.add(0, nodes, [&[], &[]], |point| nodes.weights[point]);
            }
        }
        matrix.finish()
    };
    let in_time = (face_rules[0].axis(TIME), problem.duration(), [[0, 0]; TERMS]);
    let (mass, lift) =
        KroneckerForm::new(space, &cells, face_mass, in_time)?.assemble(selected, known);
    let mut values =
        zip_with(&selected.gather(&sum_integrals(space, integrals)), &lift, |a, b| a - b);
    Cholesky::new(&mass)?.solve_in_place(&mut values, 1);
    Ok(values)
}
