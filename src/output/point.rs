//! A solution and its physical derivatives at points.

use std::array::from_fn;

use crate::linear::small::dot;
use crate::mesh::TIME;
use crate::problem::Problem;
use crate::space::Spline;
use crate::{Error, Result};

/// A parameter within this distance of `[0, 1]` counts as its end.
const MARGIN: f64 = 1e-12;

/// A point of space and time. Coordinates beyond the dimension are ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location {
    /// A position and a time.
    Physical([f64; 3], f64),
    /// A patch, its parameters, and the parameter of time; all parameters are in `[0, 1]`.
    Parameter(usize, [f64; 3], f64),
}

/// A solution at one point. Entries beyond the dimension are zero. Where the map's Jacobian
/// vanishes, the derivatives in space are not finite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Evaluation {
    /// The position.
    pub position: [f64; 3],
    /// The time.
    pub time: f64,
    /// `u`.
    pub value: f64,
    /// `∇u`.
    pub gradient: [f64; 3],
    /// `∂t u` at a fixed position.
    pub rate: f64,
    /// The second derivatives in space.
    pub hessian: [[f64; 3]; 3],
}

/// The patch and the parameters of a location.
fn resolve(problem: &Problem, location: Location) -> Result<(usize, [f64; 4])> {
    let d = problem.dimension();
    let geometry = problem.geometry();
    let [start, end] = problem.times();
    let used = |point: [f64; 3]| from_fn(|axis| if axis < d { point[axis] } else { 0.0 });
    let unit = |x: f64| (-MARGIN..=1.0 + MARGIN).contains(&x);
    let (patch, [a, b, c], time) = match location {
        Location::Physical(position, time) => {
            if !unit((time - start) / problem.duration()) {
                return Err(Error::invalid(format!("the time {time} is outside [{start}, {end}]")));
            }
            let locate = || match geometry.is_moving() {
                true => geometry.at_time(time.clamp(start, end)).locate(used(position)),
                false => geometry.locate(used(position)),
            };
            let found = position[..d].iter().all(|x| x.is_finite()).then(locate);
            let outside =
                || Error::invalid(format!("the point {:?} is outside the domain", &position[..d]));
            let (patch, parameters) = found.flatten().ok_or_else(outside)?;
            (patch, parameters, (time - start) / problem.duration())
        }
        Location::Parameter(patch, ..) if patch >= geometry.patches().len() => {
            return Err(Error::invalid(format!("the geometry has no patch at offset {patch}")));
        }
        Location::Parameter(patch, parameters, time) => {
            match parameters[..d].iter().chain([&time]).find(|&&x| !unit(x)) {
                Some(x) => {
                    return Err(Error::invalid(format!("the parameter {x} is outside [0, 1]")));
                }
                None => (patch, used(parameters), time),
            }
        }
    };
    Ok((patch, [a, b, c, time].map(|x| x.clamp(0.0, 1.0))))
}

/// A spline at a location.
pub(crate) fn evaluate(
    problem: &Problem,
    spline: &Spline,
    location: Location,
) -> Result<Evaluation> {
    let (patch, parameters) = resolve(problem, location)?;
    let d = problem.dimension();
    let in_parameters = spline.at(patch, parameters);
    let time = problem.time_at(parameters[TIME]);
    let (map, velocity) = problem.geometry().point(patch, from_fn(|axis| parameters[axis]), time);
    let inverse = map.inverse();
    let pull = |i: usize, along: &dyn Fn(usize) -> f64| {
        if i < d { (0..d).map(|a| inverse[a][i] * along(a)).sum() } else { 0.0 }
    };
    let gradient: [f64; 3] = from_fn(|i| pull(i, &|a| in_parameters.gradient[a]));
    let flat = |a: usize, b: usize| {
        in_parameters.hessian[a][b]
            - (0..d).map(|k| gradient[k] * map.hessian[k][a][b]).sum::<f64>()
    };
    Ok(Evaluation {
        position: map.position,
        time,
        value: in_parameters.value,
        gradient,
        rate: in_parameters.gradient[TIME] / problem.duration()
            - if velocity == [0.0; 3] { 0.0 } else { dot(velocity, gradient) },
        hessian: from_fn(|i| from_fn(|j| pull(i, &|a| pull(j, &|b| flat(a, b))))),
    })
}

/// A spline's values at one position and at some times of its problem; NaN while the position is outside the domain.
pub(super) fn values_at(
    problem: &Problem,
    spline: &Spline,
    position: [f64; 3],
    times: &[f64],
) -> Vec<f64> {
    let locate = |time: f64| resolve(problem, Location::Physical(position, time)).ok();
    let [start, _] = problem.times();
    let at_rest = (!problem.geometry().is_moving()).then(|| locate(start));
    let value = |&time: &f64| {
        let Some((patch, [a, b, c, _])) = at_rest.unwrap_or_else(|| locate(time)) else {
            return f64::NAN;
        };
        spline.at(patch, [a, b, c, ((time - start) / problem.duration()).clamp(0.0, 1.0)]).value
    };
    times.iter().map(value).collect()
}
