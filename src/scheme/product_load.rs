//! The right side for data that is a product of functions of different axes, where `δ(t)` does all the upwinding.

use std::array::from_fn;

use super::stabilisation::Upwind;
use crate::Result;
use crate::context::Context;
use crate::equation::{FactorNodes, FactorTable, add_outer_product};
use crate::integrate::{CellValues, Face, Integrals, Jumps, LoadIntegrator, Rules, longest_strip};
use crate::linear::vector::short_axpy;
use crate::mesh::{AXES, CellStrip, TIME, lines_in};
use crate::parallel::try_map;
use crate::problem::{Boundary, Field, Variable};
use crate::space::Space;

/// A function of some axes.
type Factor = (Field, [bool; AXES]);

/// Data on a whole tensor mesh or on a face of it, as `scale` times a product.
pub(super) struct TensorData {
    factors: Vec<Factor>,
    face: Option<Face>,
    scale: f64,
}

#[derive(Clone, Copy)]
pub(super) struct ProductLoad<'a> {
    pub context: &'a Context<'a>,
    pub space: &'a Space,
    pub rules: &'a Rules,
    pub upwind: &'a Upwind<'a>,
}

impl ProductLoad<'_> {
    /// `(f, ψ)` on those `strips` on which the source is a product. They leave the list.
    pub fn on_strips(self, strips: &mut Vec<CellStrip>) -> Result<Vec<Integrals>> {
        let Self { context, space, rules, upwind } = self;
        let mut led = strips.clone();
        led.retain(|cells| upwind.has_no_delta(cells.level));
        let table = FactorTable::new(
            context,
            &led,
            rules,
            |FactorNodes { factor, nodes, rules, .. }| {
                self.integrate(&factor.field, factor.axes, nodes, rules)
            },
        )?;
        let is_product = |cells: &mut CellStrip| {
            upwind.has_no_delta(cells.level) && table.source(cells).is_some()
        };
        let products: Vec<CellStrip> = strips.extract_if(.., is_product).collect();
        try_map(&products, |cells| {
            let mut integrals = Integrals::zero(space, cells);
            let volume = table.source(cells).map_or(0.0, |source| source.volume);
            table.add_product(
                cells,
                volume,
                from_fn(|axis| space.degrees()[axis] + 1),
                &mut integrals.values,
            );
            Ok(integrals)
        })
    }

    /// The source, if it is a product on a tensor mesh.
    pub fn tensor_source(self) -> Result<Option<TensorData>> {
        let problem = self.context.problem;
        let source = problem.source(0)?;
        if !self.is_tensor() || source.is_zero() || problem.data_support().is_some() {
            return Ok(None);
        }
        let factors = self.uniform(source, None).or(problem.product_source(0)?.map(|product| {
            product.factors.into_iter().map(|factor| (factor.field, factor.axes)).collect()
        }));
        let scale = problem.geometry().patches()[0].point([0.0; 3]).determinant().abs();
        Ok(factors.map(|factors| TensorData { factors, face: None, scale }))
    }

    /// The supply of a side of a tensor mesh, if it depends on time at most.
    pub fn tensor_supply(self, side: &Boundary) -> Option<TensorData> {
        let robin = side.robin().filter(|robin| {
            self.is_tensor() && robin.directed.is_empty() && !robin.supply.is_zero()
        })?;
        let face = Face::from(side.side);
        let scale = face.area(&self.context.problem.geometry().patches()[0].point([0.0; 3]));
        Some(TensorData {
            factors: self.uniform(&robin.supply, Some(face))?,
            face: Some(face),
            scale,
        })
    }

    /// Adds `(data, ψ)` to the `load`. Every rank does all of it.
    pub fn add_tensor(self, data: &TensorData, load: &mut [f64]) -> Result<()> {
        let bases = self.space.levels()[0].basis.axes(0);
        let counts: [usize; 3] = from_fn(|axis| bases[axis].count() as usize);
        let mut arrays = Vec::new();
        for factor in &data.factors {
            let place = if data.face.is_some() { "boundary flux" } else { "source" };
            arrays.push((factor.1, self.over_mesh(factor).map_err(|error| error.at(place))?));
        }
        if let Some(Face { axis, upper }) = data.face {
            let end = if upper { counts[axis] - 1 } else { 0 };
            arrays.push((
                from_fn(|other| other == axis),
                (0..counts[axis]).map(|i| f64::from(i == end)).collect(),
            ));
        }
        add_outer_product(
            arrays.iter().map(|(axes, values)| (*axes, &values[..])),
            data.scale,
            counts,
            load,
        );
        Ok(())
    }

    pub fn is_tensor(self) -> bool {
        let Context { problem, mesh, .. } = *self.context;
        mesh.is_tensor_patch()
            && mesh.dimension() > 1
            && problem.geometry().is_affine(0)
            && self.upwind.has_no_delta(0)
    }

    /// The factors of a field that does not vary in space, along all axes but that across a `face`.
    fn uniform(self, field: &Field, face: Option<Face>) -> Option<Vec<Factor>> {
        field
            .as_formula()
            .filter(|formula| !Variable::SPACE.iter().any(|&x| formula.depends_on(x)))?;
        let axes =
            self.context.mesh.axes().filter(|&axis| face.is_none_or(|face| face.axis != axis));
        let factor = |axis: usize| {
            (if axis == TIME { field.clone() } else { 1.0.into() }, from_fn(|other| other == axis))
        };
        Some(axes.map(factor).collect())
    }

    /// The integrals of a factor against all B-splines of its axes.
    fn over_mesh(self, (field, axes): &Factor) -> Result<Vec<f64>> {
        let Context { problem, mesh, .. } = *self.context;
        let rules = self.rules.along(*axes);
        let is_first =
            |cells: &CellStrip| (0..TIME).all(|axis| axes[axis] || cells.strip.line.at[axis] == 0);
        let cut = |run: CellStrip| match axes[TIME] {
            true => run.pieces(longest_strip(problem, &rules)).collect(),
            false => vec![run.part(0..1)],
        };
        let strips: Vec<CellStrip> = mesh.runs().filter(is_first).flat_map(cut).collect();
        let parts = try_map(&strips, |cells| {
            let mut nodes = CellValues::default();
            nodes.place_points(problem, mesh, cells, &rules);
            self.integrate(field, *axes, &nodes, &rules)
        })?;
        let bases = self.space.levels()[0].basis.axes(0);
        let sizes: [u64; AXES] = from_fn(|axis| if axes[axis] { bases[axis].count() } else { 1 });
        let mut all = vec![0.0; sizes.iter().product::<u64>() as usize];
        for (CellStrip { strip, .. }, part) in strips.iter().zip(parts) {
            let on = |axis: usize, cells| if axes[axis] { bases[axis].on(cells) } else { 0..1 };
            let times = on(TIME, strip.times.clone());
            let lines =
                lines_in(0, from_fn(|axis| on(axis, strip.line.at[axis]..strip.line.at[axis] + 1)));
            for (line, row) in lines.zip(part.chunks((times.end - times.start) as usize)) {
                let number = (line.at[0] * sizes[1] + line.at[1]) * sizes[2] + line.at[2];
                short_axpy(&mut all[(number * sizes[TIME] + times.start) as usize..], 1.0, row);
            }
        }
        Ok(all)
    }

    /// The same for the B-splines under some `nodes`.
    fn integrate(
        self,
        field: &Field,
        axes: [bool; AXES],
        nodes: &CellValues,
        rules: &Rules,
    ) -> Result<Vec<f64>> {
        let composite = Jumps::of(field).rules_for(nodes, rules);
        let mut fine = CellValues::default();
        if let Some(composite) = &composite {
            fine.place_points(self.context.problem, self.context.mesh, &nodes.cells, composite);
        }
        let (nodes, rules) = composite.as_ref().map_or((nodes, rules), |rules| (&fine, rules));
        let mut values = Vec::new();
        nodes.evaluate(field, &mut values)?;
        Ok(LoadIntegrator::default().integrate_factor(
            (self.space, nodes, rules),
            &values,
            axes,
            self.upwind.lead(),
        ))
    }
}
