//! The passes over the mesh that make the local corrections of the flux.

use std::collections::BTreeMap;

use super::FluxProblem;
use super::basis::RaviartThomasBasis;
use super::local::{Corrector, Workspace};
use super::local_flux::LocalFlux;
use super::rectangular::Rectangles;
use super::reference::Reference;
use super::thin::{FlatEigenmodes, ThinFlows};
use super::traces::Traces;
use crate::Result;
use crate::context::Context;
use crate::integrate::longest_strip;
use crate::mesh::{CellStrip, Line};
use crate::parallel::{Pool, try_map};

/// The share of the corrections' energy that flows through thin cells must promise to save, since
/// they take two more passes.
const WORTHWHILE: f64 = 0.4;
/// The share of that promise which may be forgone at times when it is small.
const FORGONE: f64 = 0.01;

/// Corrects the flux of `v` on every cell.
pub(super) fn equilibrate(task: FluxProblem) -> Result<(Vec<LocalFlux>, RaviartThomasBasis)> {
    let FluxProblem { setting, rules, .. } = task;
    let context = &setting.context;
    let Context { problem, mesh, .. } = *context;
    let reference = Reference::new(rules.axis(0));
    let strips = context.strips(rules);
    let basis = RaviartThomasBasis::new(mesh, &reference, task.sink_cost.is_some());
    let corrector = Corrector {
        task,
        traces: Traces::new(task),
        flat: FlatEigenmodes::new(mesh.dimension(), reference.rule.count()),
        rectangles: Rectangles::new(task, &strips, &reference, &basis)?,
        basis,
        reference,
    };
    let pool = Pool::<Workspace>::default();
    let correct = |strips: &[CellStrip], flows: Option<&ThinFlows>| {
        try_map(strips, |cells| pool.with(|cell| corrector.correct(cell, cells, flows)))
    };
    let mut locals = correct(&strips, None)?;

    let sum = |term: fn(&LocalFlux) -> f64| context.sum(locals.iter().map(term));
    let promise = sum(|local| local.stranded);
    let energy = sum(|local| local.whole_energy);
    if promise <= WORTHWHILE * energy || !promise.is_finite() {
        return Ok((locals, corrector.basis));
    }
    // The lines of the whole mesh, and the context's strips, by their times.
    let mut groups = BTreeMap::<[u64; 2], (Vec<Line>, Vec<usize>)>::new();
    let times = |cells: &CellStrip| [cells.strip.times.start, cells.strip.times.end];
    for cells in mesh.strips(longest_strip(problem, rules)).iter().filter(|cells| cells.level == 0)
    {
        groups.entry(times(cells)).or_default().0.push(cells.strip.line);
    }
    for (index, cells) in strips.iter().enumerate().filter(|(_, cells)| cells.level == 0) {
        let group = groups
            .get_mut(&times(cells))
            .filter(|group| group.0.binary_search(&cells.strip.line).is_ok());
        group.into_iter().for_each(|group| group.1.push(index));
    }
    let least = FORGONE * (energy - promise).max(0.0) / groups.len() as f64;
    for ([first, last], (lines, indices)) in groups {
        if context.sum(indices.iter().map(|&index| locals[index].stranded)) <= least {
            continue;
        }
        let members: Vec<CellStrip> = indices.iter().map(|&index| strips[index].clone()).collect();
        let residuals = try_map(&members, |cells| {
            let (resistances, eigenmodes) =
                pool.with(|cell| corrector.flat_residual(cell, cells))?;
            Ok((cells.strip.line, resistances, eigenmodes))
        })?;
        let width = (last - first) as usize * corrector.reference.rule.count();
        let flows = ThinFlows::new(
            (context, &corrector.flat, &corrector.reference),
            &lines,
            width,
            residuals,
        )?;
        for (index, local) in indices.into_iter().zip(correct(&members, Some(&flows))?) {
            // The flows hide what has caused them.
            locals[index] =
                LocalFlux { causes: std::mem::take(&mut locals[index].causes), ..local };
        }
    }
    Ok((locals, corrector.basis))
}
