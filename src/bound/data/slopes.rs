//! Data with its derivatives along the parameters of a patch.

use crate::Result;
use crate::geometry::MapPoint;
use crate::integrate::{Nodes, Rules};
use crate::linear::Dense;
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::problem::{Field, Points, Variable};

/// A field and, if it is a formula, its derivatives by `x`, `y`, `z` and `t`.
pub(in crate::bound) struct Slopes {
    field: Field,
    derivatives: Vec<Field>,
}

impl Slopes {
    pub fn new(field: Field) -> Self {
        let variables = Variable::SPACE.into_iter().chain([Variable::T]);
        let derivatives =
            variables.filter_map(|v| Some(field.as_formula()?.derivative(v).into())).collect();
        Self { field, derivatives }
    }

    /// For data of which only the values are needed.
    pub fn without_derivatives(field: Field) -> Self {
        Self { field, derivatives: Vec::new() }
    }

    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The derivative by a coordinate of space, or by [`TIME`].
    pub fn derivative(&self, variable: usize) -> &Field {
        &self.derivatives[variable]
    }

    /// The derivative along a parameter of space, or by time. For a callback it is that of the
    /// interpolant, so `rules` must be Gauss rules.
    pub fn evaluate(
        &self,
        nodes: &Nodes,
        rules: &Rules,
        along: usize,
        out: &mut Vec<f64>,
    ) -> Result<()> {
        if self.field.as_formula().is_some() {
            return self.of_formula(
                nodes.dimension,
                (&nodes.map, &nodes.positions, &nodes.times),
                Some(along),
                out,
            );
        }
        let (mut values, rule) = (Vec::new(), rules.axis(along));
        nodes.evaluate(&self.field, &mut values)?;
        Dense::from_rows(rule.points.iter().map(|&x| rule.lagrange_slopes(x))).apply(
            &values,
            nodes.stride(along),
            out,
        );
        let lengths: Vec<f64> =
            if along == TIME { nodes.durations().collect() } else { vec![nodes.widths[along]] };
        for (values, length) in out.chunks_mut(nodes.counts[TIME]).zip(lengths.iter().cycle()) {
            values.iter_mut().for_each(|value| *value /= length);
        }
        Ok(())
    }

    /// A formula's values, or its derivative `along` an axis, on a grid of points and times.
    pub fn of_formula(
        &self,
        dimension: usize,
        (map, space, times): (&[MapPoint], &[[f64; 3]], &[f64]),
        along: Option<usize>,
        out: &mut Vec<f64>,
    ) -> Result<()> {
        out.clear();
        out.resize(space.len() * times.len(), 0.0);
        let points = Points::Grid { space, times };
        match along {
            None => self.field.evaluate(dimension, points, out),
            Some(TIME) => self.derivatives[TIME].evaluate(dimension, points, out),
            Some(axis) => {
                let mut partial = out.clone();
                for i in (0..dimension)
                    .filter(|&i| map.iter().any(|point| point.jacobian[i][axis] != 0.0))
                {
                    self.derivatives[i].evaluate(dimension, points, &mut partial)?;
                    for ((out, partial), point) in
                        out.chunks_mut(times.len()).zip(partial.chunks(times.len())).zip(map)
                    {
                        short_axpy(out, point.jacobian[i][axis], partial);
                    }
                }
                Ok(())
            }
        }
    }
}
