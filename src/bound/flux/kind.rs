//! The choice of a flux.

use std::sync::Arc;

use super::{FluxProblem, FluxTerms, balance, equilibrate, spline, tensor};
use crate::integrate::Rules;
use crate::mesh::Mesh;
use crate::space::Space;
use crate::spline::Rule;
use crate::{Error, ErrorKind, Result};

/// The usual degree of an equilibrated flux, less the solution's.
const RAISE: usize = 3;

/// A space in which the flux is sought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FluxKind {
    /// Polynomials on each cell with continuous normal components, whose divergence balances the
    /// source exactly. It costs local work and one finite-volume solve per time slice.
    #[default]
    Equilibrated,
    /// One smooth THB-spline per component, from a sparse factorisation over all of space and
    /// time. This is the flux of Langer, Matculevich and Repin.
    Spline,
}

/// How to find a flux.
#[derive(Clone, Debug, Default)]
pub struct Flux {
    /// Its space.
    pub kind: FluxKind,
    /// Its degree less the solution's; by default 3 if equilibrated, and 1 for splines.
    pub raise: Option<usize>,
    /// The mesh of a spline flux, if coarser than the solution's.
    pub mesh: Option<Arc<Mesh>>,
    /// The least number of Gauss points per axis.
    pub quadrature: Option<usize>,
    /// Whether residuals are paid for by Friedrichs' inequality even over a short time.
    pub friedrichs: bool,
}

impl Flux {
    /// The Gauss rule of the residual in the bound of a spline in `space`.
    pub(in crate::bound) fn rules(&self, space: &Space) -> Rules {
        let extra = match self.kind {
            FluxKind::Equilibrated => self.raise.unwrap_or(RAISE).max(1),
            FluxKind::Spline => self.raise.unwrap_or(1) + 3,
        };
        let points = (space.max_degree() + extra).max(self.quadrature.unwrap_or(0));
        Rules::new(space.mesh(), |_| Rule::gauss(points))
    }

    /// That for initial and Dirichlet values, which a flux of low degree does not limit.
    pub(in crate::bound) fn rules_for_values(&self, space: &Space) -> Rules {
        match self.kind {
            FluxKind::Equilibrated => {
                Self { raise: self.raise.max(Some(RAISE)), ..self.clone() }.rules(space)
            }
            FluxKind::Spline => self.rules(space),
        }
    }

    /// Finds a flux, and measures it.
    pub(in crate::bound) fn terms(&self, task: FluxProblem) -> Result<FluxTerms> {
        match self.kind {
            FluxKind::Equilibrated => {
                if let Some(terms) = tensor::terms(task)? {
                    return Ok(terms);
                }
                let (locals, basis) = equilibrate::equilibrate(task)?;
                balance::balance(task, locals, &basis)
            }
            FluxKind::Spline if !task.setting.context.has_all_cells() => Err(Error::new(
                ErrorKind::Unsupported,
                "bound.flux: the spline flux is one factorisation, which ranks cannot share",
            )),
            FluxKind::Spline => spline::minimise(task, self.raise.unwrap_or(1), self.mesh.clone()),
        }
    }
}
