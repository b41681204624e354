//! What the Gauss points miss of a source that is a product.

use super::box_lengths;
use crate::Result;
use crate::bound::enclosures::{Deviation, Oscillation, Slopes};
use crate::bound::theorems::interpolation::{FactorNorms, error_of_product};
use crate::bound::{ByAxis, Datum, Setting, Verdict};
use crate::equation::{FactorNodes, FactorTable};
use crate::integrate::{CellValues, Rules};
use crate::mesh::{CellStrip, TIME};

/// The norms of the factors of the source, on each of their cells.
pub(super) struct ProductErrors<'a> {
    setting: &'a Setting<'a>,
    table: FactorTable<(Vec<FactorNorms>, Verdict)>,
}

impl<'a> ProductErrors<'a> {
    /// Under some `strips`, so that loose enclosures add about `allowance` at most to `‖(f − I f) / √c‖`.
    pub fn new(
        setting: &'a Setting<'a>,
        strips: &[CellStrip],
        rules: &Rules,
        allowance: f64,
    ) -> Result<Self> {
        let Setting { context, coefficients, .. } = setting;
        let measure =
            context.problem.duration() * box_lengths(context.problem).iter().product::<f64>();
        let table = FactorTable::new(
            context,
            strips,
            rules,
            |FactorNodes { source, factor, nodes, rules }| {
                let others = source.factors.iter().filter(|other| other.axes != factor.axes);
                let amplification: f64 = others.map(|other| other.most).product();
                let capacity = coefficients.patches[nodes.patch()].capacity.lo;
                let slack = allowance * (capacity.abs() / measure).sqrt()
                    / amplification.max(f64::MIN_POSITIVE);
                let data = Slopes::without_derivatives(factor.field.clone());
                let oscillation = Oscillation::new(context, rules, &data, Datum::Source);
                let mut values = Vec::new();
                nodes.evaluate(&factor.field, &mut values)?;
                let deviations =
                    oscillation.deviations(&mut CellValues::default(), nodes, None, slack)?;
                let mut squares = vec![0.0; deviations.len()];
                // Relative to the largest value, no square underflows that matters.
                let scale =
                    values.iter().fold(f64::MIN_POSITIVE, |most, value| most.max(value.abs()));
                values.iter_mut().for_each(|value| *value /= scale);
                nodes.add_weighted(|site| nodes.weights[site], &values, &values, &mut squares);
                let area = nodes.measure();
                let norms = |((Deviation(error), square), duration): ((Deviation, f64), f64)| {
                    FactorNorms { interpolant: scale * (square / (area * duration)).sqrt(), error }
                };
                let norms =
                    deviations.into_iter().zip(squares).zip(nodes.durations()).map(norms).collect();
                Ok((norms, oscillation.verdict()))
            },
        )?;
        Ok(Self { setting, table })
    }

    /// Whether the source is a product under a strip.
    pub fn covers(&self, cells: &CellStrip) -> bool {
        self.table.source(cells).is_some()
    }

    /// Per cell of such a strip, `‖(f − I f) / √c‖²`.
    pub fn squared_norms(&self, cells: &CellStrip) -> Vec<ByAxis> {
        let Setting { context, coefficients, .. } = self.setting;
        let line = cells.strip.line;
        let grids = context.mesh.levels()[cells.level].grids(line.patch);
        let size: f64 = (0..TIME).map(|axis| grids[axis].width(line.at[axis])).product();
        let volume = size * self.table.source(cells).map_or(0.0, |source| source.volume);
        let weight = volume * context.problem.duration() / coefficients.on(cells).capacity.lo;
        let factors = self.table.on(cells);
        let on_cell = |(index, time): (usize, u64)| {
            let norms = factors
                .iter()
                .map(|(factor, (norms, _))| norms[if factor.axes[TIME] { index } else { 0 }]);
            Deviation(error_of_product(norms)).squared(weight * grids[TIME].width(time))
        };
        cells.strip.times.clone().enumerate().map(on_cell).collect()
    }

    /// Adds what had to be assumed.
    pub fn add_verdict(&self, verdict: &mut Verdict) {
        self.table.all().iter().for_each(|(_, own)| verdict.merge(own));
    }
}
