//! The part of the equilibrated flux that each cell finds alone.
//!
//! On the unit cell, with the Piola transform, the flux is the interpolant `Y` of `A∇v` plus a
//! correction `c`. The correction first makes the normal components agree across faces, then
//! cancels all of the residual `div Y + f − c D w − r w` except its mean in space. What is left per cell
//! and time is that mean, and the flows through its faces with which to carry it away.
//!
//! In general `c` is found at the Gauss points. In a rectangle the same flux is found from coefficients.

use super::FluxProblem;
use super::basis::RaviartThomasBasis;
use super::bubbles::Bubbles;
use super::draft::{Draft, Faces};
use super::local_flux::LocalFlux;
use super::rectangular::{ModalCorrection, Rectangles};
use super::reference::Reference;
use super::sampled::SampledCorrection;
use super::thin::{FlatEigenmodes, Resistances, ThinFlows};
use super::traces::Traces;
use crate::Result;
use crate::geometry::Side;
use crate::mesh::CellStrip;

/// What the corrections of all strips share.
pub(super) struct Corrector<'a> {
    pub task: FluxProblem<'a>,
    pub traces: Traces<'a>,
    pub flat: FlatEigenmodes,
    pub reference: Reference,
    pub basis: RaviartThomasBasis,
    pub rectangles: Rectangles,
}

#[derive(Default)]
pub(super) struct Workspace {
    draft: Draft,
    bubbles: Bubbles,
    sampled: SampledCorrection,
    modal: ModalCorrection,
}

impl Corrector<'_> {
    /// The correction on a strip, with the `flows` of thin cells if there are any.
    pub fn correct(
        &self,
        cell: &mut Workspace,
        cells: &CellStrip,
        flows: Option<&ThinFlows>,
    ) -> Result<LocalFlux> {
        self.start(cell, cells, flows)?;
        let Self { reference, basis, rectangles, .. } = self;
        let Workspace { draft, bubbles, sampled, modal } = cell;
        let sink = self.sink(draft);
        bubbles.cancel(draft, reference, sink);
        match rectangles.under(cells) {
            Some(_) => modal.finish(draft, bubbles, rectangles),
            None => sampled.finish(draft, bubbles, reference, basis),
        }
        draft.add_robin_sides(reference, basis);
        let mut local = std::mem::take(&mut draft.local);
        // The last shape may leave its flow in the cell.
        local.mass[basis.count.pow(2) - 1] += sink.unwrap_or(0.0);
        local.moments.reserve_exact(draft.nodes.times.len());
        local.moments.extend(&draft.residual[..draft.nodes.times.len()]);
        local.whole_energy = draft.integral(&local.energy)
            + self.task.sink_cost.unwrap_or(0.0) * draft.integral(&local.left);
        Ok(local)
    }

    /// What a strip opposes to flows, and its residual as `[flat eigenmode][cell][mode]`.
    pub fn flat_residual(
        &self,
        cell: &mut Workspace,
        cells: &CellStrip,
    ) -> Result<(Resistances, Vec<f64>)> {
        self.start(cell, cells, None)?;
        let draft @ Draft { nodes, residual, robin_residuals, .. } = &cell.draft;
        let mut outlets = [f64::INFINITY; 6];
        for side in Side::all(nodes.dimension) {
            let is_dirichlet = self.traces.is_dirichlet(nodes.patch(), side)?;
            let robin_residual =
                robin_residuals.iter().find(|residual| residual.face == side as usize);
            outlets[side as usize] = if is_dirichlet {
                0.0
            } else {
                robin_residual.map_or(f64::INFINITY, |residual| residual.weight)
            };
        }
        let sink_ease = self.sink(draft).map_or(0.0, f64::recip);
        let row = |&(eigenmode, _): &(usize, _)| {
            &residual[eigenmode * nodes.times.len()..][..nodes.times.len()]
        };
        let eigenmodes = self.flat.eigenmodes.iter().flat_map(row).copied().collect();
        Ok((Resistances { through: draft.heaviest, sink_ease, outlets }, eigenmodes))
    }

    /// Matches the faces, and leaves the residual in eigenmodes.
    fn start(
        &self,
        cell: &mut Workspace,
        cells: &CellStrip,
        flows: Option<&ThinFlows>,
    ) -> Result<()> {
        let faces = Faces { traces: &self.traces, flows, reference: &self.reference };
        match self.rectangles.under(cells) {
            Some(rectangle) => cell.modal.start(
                &mut cell.draft,
                (self.task, faces),
                cells,
                (rectangle, &self.rectangles),
            ),
            None => cell.sampled.start(&mut cell.draft, (self.task, faces), cells),
        }
    }

    /// The cost of the square of a residual that is left, if any may be.
    fn sink(&self, draft: &Draft) -> Option<f64> {
        self.task.sink_cost.map(|cost| cost * draft.local.residual_weight)
    }
}
