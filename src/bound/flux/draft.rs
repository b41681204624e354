//! A strip whose flux is being corrected, and what its interpolant lacks on the faces.

use super::basis::RaviartThomasBasis;
use super::local_flux::LocalFlux;
use super::reference::Reference;
use super::thin::ThinFlows;
use super::traces::{self, Trace, Traces};
use crate::Result;
use crate::geometry::Side;
use crate::integrate::{CellValues, Sampler};
use crate::linear::vector::short_axpy;

/// What the flux lacks on a Robin side, as `[point of the face][cell][mode]`.
pub(super) struct RobinResidual {
    pub face: usize,
    /// The weight of its square.
    pub weight: f64,
    pub lack: Vec<f64>,
}

/// What decides the flux through the faces.
#[derive(Clone, Copy)]
pub(super) struct Faces<'a> {
    pub traces: &'a Traces<'a>,
    pub flows: Option<&'a ThinFlows<'a>>,
    pub reference: &'a Reference,
}

#[derive(Default)]
pub(super) struct Draft {
    pub nodes: CellValues,
    /// It holds `v` when a face is matched.
    pub sampler: Sampler,
    /// Per axis, the largest diagonal entry of the weight `W` in the energy `∫ c · W c`.
    pub heaviest: [f64; 3],
    /// The residual. In the end it is as `[eigenmode][cell][mode]`.
    pub residual: Vec<f64>,
    pub robin_residuals: Vec<RobinResidual>,
    pub local: LocalFlux,
    scratch: traces::Scratch,
    buffers: [Vec<f64>; 2],
}

impl Draft {
    /// Starts on the strip of the nodes.
    pub fn begin(&mut self) {
        self.local = LocalFlux { cells: self.nodes.cells.clone(), ..LocalFlux::default() };
        self.local.causes[..self.nodes.dimension].fill(vec![0.0; self.nodes.times.len()]);
        self.robin_residuals.clear();
    }

    /// Writes the flux that the correction must have through a side, as `[point of the face][cell][mode]`, or
    /// returns `false` if that is zero. Without an `interpolant` of the component across it, `A∇v` is a polynomial.
    pub fn match_face(
        &mut self,
        Faces { traces, flows, reference }: Faces,
        side: Side,
        interpolant: Option<&[f64]>,
        out: &mut Vec<f64>,
    ) -> Result<bool> {
        let Self { nodes, sampler, local, scratch, buffers: [wanted, own], .. } = self;
        let axis = side.axis();
        let trace = traces.wanted(side, nodes, sampler, scratch, wanted)?;
        let passing =
            flows.and_then(|flows| flows.through(nodes.cells.strip.line, side, reference));
        if trace == Trace::Own {
            let Some(passing) = &passing else { return Ok(false) };
            out.clear();
            out.resize(passing.len(), 0.0);
        } else {
            match interpolant {
                Some(values) => {
                    reference.extrapolate[usize::from(side.is_upper())].apply(
                        values,
                        nodes.stride(axis),
                        own,
                    );
                }
                None => traces.own(side, nodes, sampler, scratch, own)?,
            }
            short_axpy(wanted, -1.0, own);
            reference.modes.to_legendre.apply(wanted, 1, out);
        }
        local.sealed[side as usize] = trace == Trace::Neumann;
        let ramp_energy = self.heaviest[axis] / 3.0;
        let resistance = match trace {
            Trace::Robin(weight) => (ramp_energy.recip() + weight.recip()).recip(),
            _ => ramp_energy,
        };
        let squares = nodes.sum_products(
            |point| reference.modes.weight(nodes.dimension - 1, point),
            out,
            out,
        );
        short_axpy(&mut local.causes[axis], resistance, &squares);
        if let Trace::Robin(weight) = trace {
            // The side and the cell share what is lacking, each by what it costs the other.
            let kept = 1.0 / (1.0 + 4.0 * weight / self.heaviest[axis]);
            let mut lack: Vec<f64> = out.iter().map(|x| kept * x).collect();
            passing.iter().for_each(|flow| short_axpy(&mut lack, -1.0, flow));
            self.robin_residuals.push(RobinResidual { face: side as usize, weight, lack });
            out.iter_mut().for_each(|x| *x *= 1.0 - kept);
        }
        passing.iter().for_each(|flow| short_axpy(out, 1.0, flow));
        Ok(true)
    }

    /// Adds the Robin sides to the energy, the moments and the masses. There the flows make up for the lack, so the
    /// energy is that of lack − flows.
    pub fn add_robin_sides(&mut self, reference: &Reference, basis: &RaviartThomasBasis) {
        let Self { nodes, local, robin_residuals, .. } = self;
        let times = nodes.times.len();
        for RobinResidual { face, weight, lack } in &*robin_residuals {
            let weight = |point: usize| weight * reference.modes.weight(nodes.dimension - 1, point);
            short_axpy(&mut local.energy, 1.0, &nodes.sum_products(weight, lack, lack));
            for shape in (*face..basis.fields).step_by(basis.faces) {
                for (point, (trace, lack)) in
                    basis.traces[shape].iter().zip(lack.chunks(times)).enumerate()
                {
                    short_axpy(&mut local.moments[shape * times..], -weight(point) * trace, lack);
                    // The flows on one face are orthogonal there.
                    local.mass[shape * basis.count + shape] += weight(point) * trace * trace;
                }
            }
        }
    }

    /// The integral over the strip's time, from squares as `[cell][mode]`.
    pub fn integral(&self, squares: &[f64]) -> f64 {
        let cells = squares
            .chunks(squares.len() / self.nodes.cells.strip.count())
            .zip(self.nodes.durations());
        cells.map(|(modes, duration)| duration * modes.iter().sum::<f64>()).sum()
    }
}
