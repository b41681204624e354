//! The second majorant, which uses a better solution `w` to bound `‖∇e‖`.

use super::{Flux, Majorant, energy, friedrichs_constant, root_of_sum};
use crate::Result;
use crate::integrate::{Nodes, Sampler, sweep, work_strips};
use crate::linear::vector::short_axpy;
use crate::mesh::TIME;
use crate::problem::Problem;
use crate::space::Spline;

/// Two upper bounds on `‖∇e‖`, from `‖∇e‖² ≤ S ‖∇e‖ + G`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SecondMajorant {
    /// `(S² + 2G)^½`, as Langer, Matculevich and Repin print it. It tends to `√2 ‖∇e‖`.
    pub printed: f64,
    /// `S/2 + (S²/4 + G)^½`, which tends to `‖∇e‖`.
    pub sharp: f64,
}

/// The second majorant of `u`, from `w` on the same mesh. Each comes with its first majorant,
/// and `flux` is the one that gave `w`'s.
pub fn second_majorant(
    problem: &Problem,
    (u, of_u): (&Spline, &Majorant),
    (w, of_w): (&Spline, &Majorant),
    flux: &Flux,
) -> Result<SecondMajorant> {
    let (mesh, rules) = (w.mesh(), flux.rules(w.space()));
    let change = [(1.0, w), (-1.0, u)];
    let distance = energy(problem, &change)?.gradient;
    let (lift_u, lift_w) = (&of_u.lifting, &of_w.lifting);
    let lifts = lift_u.gradient + lift_w.gradient;
    let residual_w = of_w.parts.residual() + lift_w.rate + lift_w.gradient;

    let terms = flux.terms(problem, &[(2.0, u), (-1.0, w)], &[(1.0, w)], &rules)?;
    let minimised = root_of_sum(&terms.flux)
        + root_of_sum(&terms.quadrature)
        + friedrichs_constant(problem) * root_of_sum(&terms.equilibrium)
        + of_w.parts.source
        + lift_w.rate
        + lift_u.gradient
        + lifts;
    let s = minimised.min(2.0 * (distance.upper + lifts) + residual_w);

    // F + ½‖η‖²_T − ½‖η‖²_0 = (A∇u, ∇η) + (c ∂t w − f, η), for η = w − u.
    let source = problem.source();
    type Scratch = ([Sampler; 3], [Vec<Vec<f64>>; 2], [Vec<f64>; 3]);
    let integrate =
        |([of_u, of_w, of_change], [gradient, step], [f, rate, value]): &mut Scratch,
         nodes: &Nodes| {
            of_u.load(&[(1.0, u)], nodes, &rules);
            of_w.load(&[(1.0, w)], nodes, &rules);
            of_change.load(&change, nodes, &rules);
            of_u.gradient(nodes, gradient);
            of_change.gradient(nodes, step);
            of_change.derivative(nodes, &[], value);
            of_w.derivative(nodes, &[TIME], rate);
            nodes.evaluate(&source, f)?;
            short_axpy(f, -nodes.capacity, rate);
            let mut sums = vec![0.0; nodes.cells.strip.count()];
            nodes.add_weighted(|q| -nodes.volume(q), f, value, &mut sums);
            for (a, b) in gradient.iter().zip(step.iter()) {
                nodes.add_weighted(|q| nodes.diffusivity * nodes.volume(q), a, b, &mut sums);
            }
            Ok(sums.iter().sum::<f64>())
        };
    let g = if lifts == 0.0 {
        let integral: f64 =
            sweep(problem, mesh, &work_strips(mesh, &rules), &rules, integrate)?.iter().sum();
        integral + (of_w.parts.source + of_w.parts.quadrature) * distance.upper
    } else {
        // The same is −‖∇η‖² plus the residual of w at η, where only the lifted η may stand.
        residual_w * (distance.upper + lifts) - (distance.lower - lifts).max(0.0).powi(2)
    } + 0.5 * (of_w.parts.initial + lift_w.at_start).powi(2);
    Ok(SecondMajorant {
        printed: (s * s + 2.0 * g).max(0.0).sqrt() + lift_u.gradient,
        sharp: 0.5 * s + (0.25 * s * s + g).max(0.0).sqrt() + lift_u.gradient,
    })
}
