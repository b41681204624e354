//! The problem to solve: `c ∂t u − div(A ∇u) = f` on a domain, with initial and boundary values.

use super::{Field, Formula, Variable};
use crate::geometry::{Geometry, Side};
use crate::{Error, ErrorKind, Result};

/// A heat problem. Data that is not set comes from the exact solution if there is one; otherwise
/// the source and the initial values are zero.
#[derive(Clone, Debug)]
pub struct Problem {
    geometry: Geometry,
    times: [f64; 2],
    diffusivity: f64,
    capacity: f64,
    source: Option<Field>,
    initial: Option<Field>,
    boundary: Vec<(Side, Field)>,
    exact: Option<Exact>,
}

/// A known solution with the derivatives that its error norms need.
#[derive(Clone, Debug)]
pub struct Exact {
    /// `u`.
    pub value: Field,
    /// `∇u`, one component per dimension.
    pub gradient: Vec<Field>,
    /// `∂t u`.
    pub rate: Field,
    /// `Δu`.
    pub laplacian: Field,
}

impl Problem {
    /// The problem on `geometry` from time `start` to time `end`, with no data yet.
    pub fn new(geometry: Geometry, start: f64, end: f64) -> Result<Self> {
        if !((end - start).is_finite() && start < end) {
            return Err(Error::invalid(format!(
                "the final time ({end}) must be finite and later than the start ({start})"
            )));
        }
        let (source, initial, exact) = (None, None, None);
        let (times, boundary) = ([start, end], Vec::new());
        Ok(Self {
            geometry,
            times,
            diffusivity: 1.0,
            capacity: 1.0,
            source,
            initial,
            boundary,
            exact,
        })
    }

    /// Sets the diffusivity `A`, a positive constant; 1 by default.
    pub fn set_diffusivity(&mut self, diffusivity: impl Into<Field>) -> Result<()> {
        self.diffusivity = positive_constant("diffusivity", &diffusivity.into())?;
        Ok(())
    }

    /// Sets the heat capacity `c`, a positive constant; 1 by default.
    pub fn set_capacity(&mut self, capacity: impl Into<Field>) -> Result<()> {
        self.capacity = positive_constant("capacity", &capacity.into())?;
        Ok(())
    }

    /// Sets the source `f`.
    pub fn set_source(&mut self, source: impl Into<Field>) -> Result<()> {
        self.source = Some(self.checked(source.into())?);
        Ok(())
    }

    /// Sets the values at the start.
    pub fn set_initial(&mut self, initial: impl Into<Field>) -> Result<()> {
        self.initial = Some(self.checked(initial.into())?);
        Ok(())
    }

    /// Sets the values on `sides`, in place of any that they had.
    pub fn set_boundary_value(&mut self, sides: &[Side], value: impl Into<Field>) -> Result<()> {
        let (value, dimension) = (self.checked(value.into())?, self.dimension());
        if let Some(side) = sides.iter().find(|side| side.axis() >= dimension) {
            let name = side.name();
            return Err(Error::invalid(format!("a domain in {dimension}D has no side \"{name}\"")));
        }
        for &side in sides {
            self.boundary.retain(|(other, _)| *other != side);
            self.boundary.push((side, value.clone()));
        }
        Ok(())
    }

    /// Sets a known solution. It stands in for data that is not set, and lets true errors be
    /// measured; it reaches neither the solver nor the bound.
    pub fn set_exact(&mut self, exact: Formula) -> Result<()> {
        let value = self.checked(exact.clone().into())?;
        let variables = &Variable::SPACE[..self.dimension()];
        let gradient: Vec<Formula> = variables.iter().map(|&x| exact.derivative(x)).collect();
        let seconds = gradient.iter().zip(variables).map(|(first, &x)| first.derivative(x));
        let laplacian = seconds.fold(Formula::constant(0.0), |sum, second| &sum + &second);
        let rate = exact.derivative(Variable::T);
        self.exact = Some(Exact {
            value,
            gradient: gradient.into_iter().map(Field::from).collect(),
            rate: rate.into(),
            laplacian: laplacian.into(),
        });
        Ok(())
    }

    fn checked(&self, field: Field) -> Result<Field> {
        let dimension = self.dimension();
        for axis in dimension..3 {
            if field.as_formula().is_some_and(|formula| formula.depends_on(Variable::SPACE[axis])) {
                let name = ["x", "y", "z"][axis];
                return Err(Error::invalid(format!(
                    "the formula uses {name}, but the domain is in {dimension}D"
                )));
            }
        }
        Ok(field)
    }

    /// The domain in space.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// The number of space dimensions.
    pub fn dimension(&self) -> usize {
        self.geometry.dimension()
    }

    /// The first and the last time.
    pub fn times(&self) -> [f64; 2] {
        self.times
    }

    /// The length of the time interval.
    pub fn duration(&self) -> f64 {
        self.times[1] - self.times[0]
    }

    /// The time at a parameter in `[0, 1]`.
    pub fn time_at(&self, parameter: f64) -> f64 {
        self.times[0] + self.duration() * parameter
    }

    /// The diffusivity `A`.
    pub fn diffusivity(&self) -> f64 {
        self.diffusivity
    }

    /// The heat capacity `c`.
    pub fn capacity(&self) -> f64 {
        self.capacity
    }

    /// The source `f`.
    pub fn source(&self) -> Field {
        let derived = || {
            let exact = self.exact.as_ref()?;
            let stored = &Formula::constant(self.capacity) * exact.rate.as_formula()?;
            let conducted = &Formula::constant(self.diffusivity) * exact.laplacian.as_formula()?;
            Some((&stored - &conducted).into())
        };
        self.source.clone().or_else(derived).unwrap_or_else(|| Field::constant(0.0))
    }

    /// The values at the start.
    pub fn initial(&self) -> Field {
        let derived = self.exact.as_ref().map(|exact| &exact.value);
        self.initial.as_ref().or(derived).cloned().unwrap_or_else(|| Field::constant(0.0))
    }

    /// The values on every side; an error if a side has none.
    pub fn boundary_values(&self) -> Result<Vec<(Side, Field)>> {
        let on_side = |side: Side| {
            let given = self.boundary.iter().find(|(other, _)| *other == side).map(|(_, f)| f);
            let value =
                given.or(self.exact.as_ref().map(|exact| &exact.value)).ok_or_else(|| {
                    Error::invalid(format!("side \"{}\" has no boundary value", side.name()))
                })?;
            Ok((side, value.clone()))
        };
        Side::all(self.dimension()).map(on_side).collect()
    }

    /// The known solution, if there is one.
    pub fn exact(&self) -> Option<&Exact> {
        self.exact.as_ref()
    }
}

fn positive_constant(name: &str, field: &Field) -> Result<f64> {
    match field.as_constant() {
        Some(value) if value > 0.0 && value.is_finite() => Ok(value),
        Some(value) => {
            Err(Error::invalid(format!("the {name} must be positive and finite, not {value}")))
        }
        None => Err(Error::new(ErrorKind::Unsupported, format!("the {name} must be a constant"))),
    }
}
