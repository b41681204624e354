//! The local correction of the flux in a rectangle of one material, from coefficients alone.
//!
//! There `A∇v` is a polynomial, so the residual's eigenmodes follow from the spline by one pass per axis. The
//! energy of the correction is a weighted sum of their squares, plus terms of the faces. No field is formed at
//! the Gauss points, and no part of the correction is unseen.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::FluxProblem;
use super::basis::RaviartThomasBasis;
use super::bubbles::Bubbles;
use super::draft::{Draft, Faces};
use super::reference::Reference;
use super::shape_products::ShapeProducts;
use crate::Result;
use crate::equation::{FactorNodes, FactorTable};
use crate::geometry::Side;
use crate::integrate::{CellValues, InTime, Tables};
use crate::linear::vector::{short_axpy, short_dot};
use crate::linear::{Dense, Strided, product, vectorised};
use crate::mesh::{CellStrip, TIME};
use crate::problem::Rectangle;

/// What the rectangles of a mesh share.
pub(super) struct Rectangles {
    /// Per patch.
    patches: Vec<Option<Rectangle>>,
    shapes: ShapeProducts,
    /// The factors of the source, in eigenmodes and in Legendre modes.
    source: FactorTable<Vec<f64>>,
}

impl Rectangles {
    pub fn new(
        task: FluxProblem,
        strips: &[CellStrip],
        reference: &Reference,
        basis: &RaviartThomasBasis,
    ) -> Result<Self> {
        let context = &task.setting.context;
        let has_one_spline = std::ptr::eq(task.v, task.w) && task.v.len() == 1;
        let rectangle = |patch| context.problem.rectangle(patch).filter(|_| has_one_spline);
        let patches: Vec<_> = (0..context.mesh.patches()).map(rectangle).collect();
        let mut strips = strips.to_vec();
        strips.retain(|cells| patches[cells.strip.line.patch].is_some());
        let source = FactorTable::new(
            context,
            &strips,
            task.rules,
            |FactorNodes { factor, nodes, .. }| {
                let mut values = Vec::new();
                nodes.evaluate(&factor.field, &mut values)?;
                to_modes(reference, nodes, &mut values, &mut Vec::new());
                Ok(values)
            },
        )?;
        Ok(Self { patches, shapes: ShapeProducts::new(reference, basis), source })
    }

    /// The patch under a strip, if it is a rectangle.
    pub fn under(&self, cells: &CellStrip) -> Option<Rectangle> {
        self.patches[cells.strip.line.patch]
    }
}

/// Turns `values` into eigenmodes in space and Legendre modes in time, along the axes that have more than one point.
fn to_modes(
    reference: &Reference,
    nodes: &CellValues,
    values: &mut Vec<f64>,
    buffer: &mut Vec<f64>,
) {
    for axis in (0..=TIME).filter(|&axis| nodes.counts[axis] > 1) {
        let transform =
            if axis == TIME { &reference.modes.to_legendre } else { &reference.to_eigenmodes };
        transform.apply(values, nodes.stride(axis), buffer);
        std::mem::swap(values, buffer);
    }
}

/// A cell of one axis, by its patch, its level, the axis and its index.
type AxisCell = (usize, usize, usize, u64);

#[derive(Default)]
pub(super) struct ModalCorrection {
    in_time: InTime,
    /// From B-splines to the eigenmodes of their values, and of `A` times their second derivatives.
    tables: FxHashMap<AxisCell, [Dense; 2]>,
    /// Per side, the flux of the correction through it as `[eigenmode of the face][cell][mode]`, or nothing.
    lacks: [Vec<f64>; 6],
    buffers: [Vec<f64>; 2],
}

impl ModalCorrection {
    /// Matches the faces, and leaves the residual in eigenmodes.
    pub fn start(
        &mut self,
        draft: &mut Draft,
        (task, faces): (FluxProblem, Faces),
        cells: &CellStrip,
        (rectangle, rectangles): (Rectangle, &Rectangles),
    ) -> Result<()> {
        let context = &task.setting.context;
        draft.nodes.place_parameters(context.problem, context.mesh, cells, task.rules);
        draft.begin();
        let widths = draft.nodes.widths;
        let volume = rectangle.volume * widths.iter().product::<f64>();
        draft.heaviest = from_fn(|a| widths[a].powi(2) / (volume * rectangle.conduction[a]));
        draft.local.residual_weight = (rectangle.capacity * volume).recip();
        self.apply_operator(draft, task, faces.reference, (rectangle, volume));
        self.add_source(draft, task, faces.reference, (rectangles, volume))?;
        self.add_ramps(draft, task, faces)
    }

    /// Starts the residual with `div A∇v − c ∂t v − r v`, times the cell's volume.
    fn apply_operator(
        &mut self,
        draft: &mut Draft,
        task: FluxProblem,
        reference: &Reference,
        (rectangle, volume): (Rectangle, f64),
    ) {
        let Draft { nodes, residual, .. } = draft;
        let (factor, spline) = task.v[0];
        self.in_time.load(
            (factor * volume, spline),
            (nodes, task.rules),
            2,
            Some(&reference.modes.to_legendre),
        );
        let [value, rate] = &mut self.in_time.orders;
        let [current, next] = &mut self.buffers;
        for (rate, value) in rate.iter_mut().zip(&*value) {
            *rate = -rectangle.capacity * *rate - rectangle.reaction * value;
        }
        let CellStrip { level, ref strip, .. } = nodes.cells;
        let bases = spline.space().levels()[level].basis.axes(strip.line.patch);
        for axis in (0..nodes.dimension).rev() {
            let cell = strip.line.at[axis];
            let [plain, bent] =
                &*self.tables.entry((strip.line.patch, level, axis, cell)).or_insert_with(|| {
                    let at_points = Tables::of(&bases[axis], cell, task.rules.axis(axis));
                    [(0, 1.0), (2, rectangle.conduction[axis])].map(|(order, scale)| {
                        let splines: Vec<&[f64]> = at_points
                            .order(order)
                            .by_columns()
                            .chunks(nodes.counts[axis])
                            .collect();
                        let entry = |k: usize, i: usize| {
                            scale * short_dot(reference.to_eigenmodes.row(k), splines[i])
                        };
                        Dense::from_fn(nodes.counts[axis], splines.len(), entry)
                    })
                });
            let is_first = axis + 1 == nodes.dimension;
            let stride = nodes.stride(axis);
            plain.apply(if is_first { rate } else { residual }, stride, next);
            std::mem::swap(residual, next);
            let value = if is_first { &*value } else { &*current };
            bent.add_applied(value, stride, residual);
            if axis > 0 {
                plain.apply(value, stride, next);
                std::mem::swap(current, next);
            }
        }
    }

    fn add_source(
        &mut self,
        draft: &mut Draft,
        task: FluxProblem,
        reference: &Reference,
        (rectangles, volume): (&Rectangles, f64),
    ) -> Result<()> {
        let Draft { nodes, residual, local, .. } = draft;
        let context = &task.setting.context;
        let constant = context.problem.source(nodes.patch())?.as_constant();
        if let Some(source) =
            constant.filter(|&source| source == 0.0 || context.problem.data_support().is_none())
        {
            let means = residual[..nodes.times.len()].iter_mut().step_by(nodes.counts[TIME]);
            means.for_each(|mean| *mean += volume * source);
        } else if rectangles.source.source(&local.cells).is_some() {
            rectangles.source.add_product(
                &local.cells,
                volume,
                from_fn(|a| nodes.counts[a]),
                residual,
            );
        } else {
            let [values, buffer] = &mut self.buffers;
            nodes.place_positions(context.problem, context.mesh, &local.cells, task.rules);
            nodes.source(context.problem, values)?;
            to_modes(reference, nodes, values, buffer);
            short_axpy(residual, volume, values);
        }
        Ok(())
    }

    /// Finds what `A∇v` lacks on each face. That falls linearly to the opposite face, so its divergence is constant
    /// across the cell.
    fn add_ramps(&mut self, draft: &mut Draft, task: FluxProblem, faces: Faces) -> Result<()> {
        let d = draft.nodes.dimension;
        let m = faces.reference.rule.count();
        let times = draft.nodes.times.len();
        let mut is_loaded = false;
        for (side, lack) in Side::all(d).zip(&mut self.lacks) {
            if !is_loaded && !faces.traces.is_own(side, &draft.nodes)? {
                draft.sampler.load_values(task.v, &draft.nodes, task.rules);
                is_loaded = true;
            }
            if !draft.match_face(faces, side, None, lack)? {
                lack.clear();
                continue;
            }
            for inner in 0..d - 1 {
                faces.reference.to_eigenmodes.apply(
                    lack,
                    m.pow(inner as u32) * times,
                    &mut self.buffers[0],
                );
                std::mem::swap(lack, &mut self.buffers[0]);
            }
            let stride = draft.nodes.stride(side.axis());
            let slope = if side.is_upper() { 1.0 } else { -1.0 };
            for (residual, lack) in
                draft.residual.chunks_exact_mut(m * stride).zip(lack.chunks_exact(stride))
            {
                short_axpy(residual, slope, lack);
            }
        }
        Ok(())
    }

    /// Measures the ramps and the bubbles.
    pub fn finish(&mut self, draft: &mut Draft, bubbles: &Bubbles, rectangles: &Rectangles) {
        let Draft { nodes, heaviest, residual, local, .. } = draft;
        let shapes = &rectangles.shapes;
        let points = nodes.points();
        let times = nodes.times.len();
        let [tests, partner] = &mut self.buffers;
        local.unseen = vec![0.0; nodes.cells.strip.count()];
        local.energy = bubbles.energy(times).to_vec();
        local.mass = vec![0.0; shapes.count.pow(2)];
        local.moments = Vec::with_capacity((shapes.count + 1) * times);
        local.moments.resize(shapes.count * times, 0.0);
        tests.clear();
        tests.resize(shapes.count * points, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for (axis, of_axis) in shapes.axes.iter().enumerate() {
                    short_axpy(&mut local.mass, heaviest[axis], &of_axis.masses);
                    for (test, products) in tests
                        .chunks_exact_mut(points)
                        .zip(of_axis.with_bubbles.chunks_exact(points))
                    {
                        for ((test, product), share) in
                            test.iter_mut().zip(products).zip(&bubbles.shares[axis])
                        {
                            *test -= heaviest[axis] * share * product;
                        }
                    }
                }
            },
        );
        let moments = Strided(&mut local.moments[..], times);
        product(
            [shapes.count, points, times],
            Strided(tests, points),
            Strided(residual, times),
            moments,
            false,
        );

        for side in Side::all(nodes.dimension).filter(|&side| !self.lacks[side as usize].is_empty())
        {
            let axis = side.axis();
            let end = usize::from(side.is_upper());
            let lack = &self.lacks[side as usize];
            let on_face = lack.len() / times;
            tests.clear();
            tests.extend(
                shapes.axes[axis].with_ramps[end].iter().map(|product| heaviest[axis] * product),
            );
            let moments = Strided(&mut local.moments[..], times);
            product(
                [shapes.count, on_face, times],
                Strided(tests, on_face),
                Strided(lack, times),
                moments,
                true,
            );

            // The integral across the cell of the ramp times both ramps, less twice the bubbles.
            partner.clear();
            partner.extend(lack.iter().map(|flux| flux / 3.0));
            short_axpy(partner, 1.0 / 6.0, &self.lacks[side as usize ^ 1]);
            let inner = nodes.stride(axis) / times;
            let overlaps = &shapes.ramps_with_bubbles[end];
            vectorised(
                #[inline(always)]
                || {
                    for (place, partner) in partner.chunks_exact_mut(times).enumerate() {
                        let first = place / inner * inner * overlaps.len() + place % inner;
                        for (k, overlap) in overlaps.iter().enumerate().skip(1) {
                            let eigenmode = first + k * inner;
                            let factor = -2.0 * overlap * bubbles.shares[axis][eigenmode];
                            short_axpy(partner, factor, &residual[eigenmode * times..]);
                        }
                    }
                },
            );
            short_axpy(
                &mut local.energy,
                heaviest[axis],
                &nodes.sum_products(|_| 1.0, lack, partner),
            );
        }
    }
}
