//! The local correction of the flux at the Gauss points, which serves any map and any material.

use super::FluxProblem;
use super::basis::RaviartThomasBasis;
use super::bubbles::Bubbles;
use super::draft::{Draft, Faces};
use super::energy::EnergyWeights;
use super::local_flux::Missed;
use super::missed::CurvedStrip;
use super::reference::Reference;
use super::traces::piola_factor;
use crate::Result;
use crate::bound::enclosures::MapBounds;
use crate::geometry::Side;
use crate::linear::vector::short_axpy;
use crate::linear::vectorised;
use crate::mesh::CellStrip;

#[derive(Default)]
pub(super) struct SampledCorrection {
    weights: EnergyWeights,
    interpolant: [Vec<f64>; 3],
    correction: [Vec<f64>; 3],
    buffers: [Vec<f64>; 2],
}

impl SampledCorrection {
    /// Matches the faces, and leaves the residual in eigenmodes.
    pub fn start(
        &mut self,
        draft: &mut Draft,
        (task, faces): (FluxProblem, Faces),
        cells: &CellStrip,
    ) -> Result<()> {
        let context = &task.setting.context;
        draft.nodes.place(context.problem, context.mesh, cells, task.rules)?;
        draft.begin();
        self.sample(draft, task, faces.reference)?;
        self.add_ramps(draft, faces)?;
        for axis in 0..draft.nodes.dimension {
            faces.reference.to_eigenmodes.apply(
                &draft.residual,
                draft.nodes.stride(axis),
                &mut self.buffers[1],
            );
            std::mem::swap(&mut draft.residual, &mut self.buffers[1]);
        }
        Ok(())
    }

    /// Samples `Y` and the residual, and bounds what their interpolation misses of a map that is not affine.
    fn sample(
        &mut self,
        draft: &mut Draft,
        task: FluxProblem,
        reference: &Reference,
    ) -> Result<()> {
        let FluxProblem { setting, v, w, rules, .. } = task;
        let Draft { nodes, sampler, heaviest, residual, local, .. } = draft;
        let nodes = &*nodes;
        let problem = setting.context.problem;
        let map = (!nodes.affine).then(|| MapBounds::on(problem, nodes));
        self.weights.measure(
            nodes,
            map.as_ref(),
            &reference.modes,
            setting.coefficients.on(&nodes.cells),
        );
        *heaviest = self.weights.heaviest;
        local.residual_weight = self.weights.residual;
        let [source, buffer] = &mut self.buffers;
        nodes.source(problem, source)?;
        let size = nodes.widths.iter().product::<f64>();
        sampler.load(w, nodes, rules);
        sampler.subtract_local_terms(nodes, source);
        residual.clear();
        nodes.add_scaled(residual, |site| size * nodes.metrics[site].determinant, source);
        if !std::ptr::eq(v, w) {
            sampler.load(v, nodes, rules);
        }
        let interpolant = &mut self.interpolant[..nodes.dimension];
        sampler.mixed_gradient(
            nodes,
            |site, a, across| piola_factor(nodes, site, a, across),
            interpolant,
        );
        local.missed = map.as_ref().map_or_else(Missed::default, |map| {
            let strip =
                CurvedStrip { task, nodes, modes: &reference.modes, map, weights: &self.weights };
            match &map.series {
                Some(series) => strip.enclose(series, sampler, source, buffer),
                None => strip.estimate(interpolant, residual, buffer),
            }
        });
        for (axis, component) in interpolant.iter().enumerate() {
            reference.differentiate.add_applied(component, nodes.stride(axis), residual);
        }
        Ok(())
    }

    /// Starts the correction with what `Y` lacks on each face, falling linearly to the opposite
    /// one. Both it and the residual go over to Legendre coefficients in time.
    fn add_ramps(&mut self, draft: &mut Draft, faces: Faces) -> Result<()> {
        let [lack, buffer] = &mut self.buffers;
        faces.reference.modes.to_legendre.apply(&draft.residual, 1, buffer);
        std::mem::swap(&mut draft.residual, buffer);
        for correction in &mut self.correction[..draft.nodes.dimension] {
            correction.clear();
            correction.resize(draft.residual.len(), 0.0);
        }
        for side in Side::all(draft.nodes.dimension) {
            let axis = side.axis();
            if !draft.match_face(faces, side, Some(&self.interpolant[axis]), lack)? {
                continue;
            }
            let stride = draft.nodes.stride(axis);
            let block = stride * draft.nodes.counts[axis];
            let blocks = self.correction[axis]
                .chunks_exact_mut(block)
                .zip(draft.residual.chunks_exact_mut(block));
            vectorised(
                #[inline(always)]
                || {
                    for ((correction, residual), lack) in blocks.zip(lack.chunks_exact(stride)) {
                        for (row, x) in faces.reference.rule.points.iter().enumerate() {
                            let [ramp, slope] =
                                if side.is_upper() { [*x, 1.0] } else { [1.0 - x, -1.0] };
                            short_axpy(&mut correction[row * stride..], ramp, lack);
                            short_axpy(&mut residual[row * stride..], slope, lack);
                        }
                    }
                },
            );
        }
        Ok(())
    }

    /// Adds the bubbles to the correction, and measures it.
    pub fn finish(
        &mut self,
        draft: &mut Draft,
        bubbles: &Bubbles,
        reference: &Reference,
        basis: &RaviartThomasBasis,
    ) {
        let Draft { nodes, heaviest, residual, local, .. } = draft;
        let [current, next] = &mut self.buffers;
        let m = reference.rule.count();
        local.unseen = vec![0.0; nodes.cells.strip.count()];
        for axis in 0..nodes.dimension {
            current.clear();
            nodes.add_scaled(current, |site| -bubbles.shares[axis][nodes.point(site)], residual);
            reference.unseen.apply(current, nodes.stride(axis), next);
            let squares = nodes.sum_products(|_| heaviest[axis], next, next);
            for ((unseen, modes), duration) in
                local.unseen.iter_mut().zip(squares.chunks(m)).zip(nodes.durations())
            {
                *unseen += (duration * modes.iter().sum::<f64>()).sqrt();
            }
            for other in (0..nodes.dimension).filter(|&other| other != axis) {
                reference.from_eigenmodes.apply(current, nodes.stride(other), next);
                std::mem::swap(current, next);
            }
            reference.integrate_eigenmodes.add_applied(
                current,
                nodes.stride(axis),
                &mut self.correction[axis],
            );
        }
        self.weights.summarise(nodes, basis, &self.correction, local);
    }
}
