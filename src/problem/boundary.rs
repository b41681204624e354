//! The conditions on the sides of a domain.

use super::{Field, Formula, Material};
use crate::geometry::Side;
use crate::{Error, Result};

/// A side of a patch that is part of the boundary, with its condition.
#[derive(Clone, Debug)]
pub struct Boundary {
    /// The patch.
    pub patch: usize,
    /// Its side.
    pub side: Side,
    /// What holds there.
    pub condition: Condition,
}

/// What holds on a side.
#[derive(Clone, Debug)]
pub enum Condition {
    /// A Dirichlet condition: `u` is given.
    Value(Field),
    /// A Robin or a Neumann condition: the flux is given, in terms of `u`.
    Exchange(RobinCondition),
}

/// The Robin condition `A∇u · n + transfer × u = supply + directed · n`. With no transfer it is a
/// Neumann condition.
#[derive(Clone, Debug)]
pub struct RobinCondition {
    /// The coefficient of heat transfer, which is not negative.
    pub transfer: Field,
    /// The given flux, plus the transfer times the ambient value.
    pub supply: Field,
    /// The flux of a known solution, where that stands in for data; otherwise empty.
    pub directed: Vec<Field>,
}

impl RobinCondition {
    /// Whether none of its data varies.
    pub(crate) fn is_constant(&self) -> bool {
        [&self.transfer, &self.supply].into_iter().chain(&self.directed).all(Field::is_constant)
    }

    /// Whether no heat passes.
    pub(crate) fn is_insulated(&self) -> bool {
        self.transfer.is_zero() && self.supply.is_zero() && self.directed.is_empty()
    }
}

impl Boundary {
    /// The values of a Dirichlet side.
    pub fn dirichlet(&self) -> Option<&Field> {
        match &self.condition {
            Condition::Value(value) => Some(value),
            Condition::Exchange(_) => None,
        }
    }

    /// The condition of a Robin or a Neumann side.
    pub fn robin(&self) -> Option<&RobinCondition> {
        match &self.condition {
            Condition::Value(_) => None,
            Condition::Exchange(robin) => Some(robin),
        }
    }
}

/// What the user has set on a side.
#[derive(Clone, Debug, Default)]
pub(super) struct Given {
    pub value: Option<Field>,
    pub flux: Option<Field>,
    pub transfer: Option<Field>,
    pub ambient: Option<Field>,
}

impl Given {
    /// A condition of the same kind, with no data but its coefficient of transfer.
    pub fn homogeneous(condition: &Condition) -> Self {
        let zero = Some(Field::constant(0.0));
        match condition {
            Condition::Value(_) => Self { value: zero, ..Self::default() },
            Condition::Exchange(robin) => {
                Self { transfer: Some(robin.transfer.clone()), ambient: zero, ..Self::default() }
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        [&self.value, &self.flux, &self.transfer, &self.ambient].iter().all(|field| field.is_none())
    }

    /// The condition, with what is left out taken from the `exact` solution if there is one.
    pub fn condition(
        &self,
        exact: Option<&Formula>,
        material: &Material,
        dimension: usize,
    ) -> Result<Condition> {
        if let Some(value) =
            self.value.clone().or(exact.filter(|_| self.is_empty()).cloned().map(Field::from))
        {
            return Ok(Condition::Value(value));
        }
        let or_zero = |field: &Option<Field>| field.clone().unwrap_or_else(|| 0.0.into());
        let transfer = or_zero(&self.transfer);
        let mut directed = Vec::new();
        let ambient = match (&self.ambient, exact.filter(|_| self.flux.is_none())) {
            (Some(_), _) if self.transfer.is_none() => {
                return Err(Error::invalid("an ambient value needs a transfer coefficient"));
            }
            (Some(ambient), _) => ambient.clone(),
            (None, Some(exact)) => {
                let flux = material.flux_of(exact, dimension).ok_or_else(|| {
                    Error::invalid("a flux cannot be derived when the diffusivity is a callback")
                })?;
                directed = flux.into_iter().map(Field::from).collect();
                exact.clone().into()
            }
            (None, None) if transfer.is_zero() => 0.0.into(),
            (None, None) => {
                return Err(Error::invalid("a transfer coefficient needs an ambient value"));
            }
        };
        let supply = or_zero(&self.flux).plus(&transfer.times(&ambient));
        Ok(Condition::Exchange(RobinCondition { transfer, supply, directed }))
    }
}
