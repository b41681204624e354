//! Exact derivatives, by the chain rule over a graph.

use std::cell::RefCell;
use std::f64::consts::{FRAC_2_SQRT_PI, LOG10_E};
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Variable;
use super::graph::{Builder, Graph, Node, NodeId};
use super::operation::{Binary, Unary};

pub(super) fn differentiate(graph: &Graph, variable: Variable) -> Graph {
    let builder = RefCell::new(Builder::default());
    builder.borrow_mut().import(graph);
    let term = |id| Term { builder: &builder, id };
    let mut slopes: Vec<Term> = Vec::with_capacity(graph.nodes().len());
    for (id, &node) in graph.nodes().iter().enumerate() {
        let f = term(id);
        slopes.push(match node {
            Node::Variable(other) if other == variable => f.number(1.0),
            Node::Unary(operation, a) if !slopes[a].is_zero() => {
                unary_rule(operation, f, term(a), slopes[a])
            }
            Node::Binary(operation, a, b) if !(slopes[a].is_zero() && slopes[b].is_zero()) => {
                binary_rule(operation, f, [term(a), term(b)], [slopes[a], slopes[b]])
            }
            Node::Table(table, a) if !slopes[a].is_zero() => {
                let slope = builder.borrow_mut().table(&graph.tables()[table].derivative(), a);
                term(slope) * slopes[a]
            }
            _ => f.number(0.0),
        });
    }
    let root = slopes[graph.root()].id;
    builder.into_inner().finish(root)
}

/// The derivative of `f = operation(a)`.
fn unary_rule<'a>(operation: Unary, f: Term<'a>, a: Term<'a>, da: Term<'a>) -> Term<'a> {
    let one = f.number(1.0);
    match operation {
        Unary::Neg => -da,
        Unary::Sin => a.apply(Unary::Cos) * da,
        Unary::Cos => a.apply(Unary::Sin) * -da,
        Unary::Tan => (one + f * f) * da,
        Unary::Asin => da / (one - a * a).apply(Unary::Sqrt),
        Unary::Acos => -da / (one - a * a).apply(Unary::Sqrt),
        Unary::Atan => da / (one + a * a),
        Unary::Sinh => a.apply(Unary::Cosh) * da,
        Unary::Cosh => a.apply(Unary::Sinh) * da,
        Unary::Tanh => (one - f * f) * da,
        Unary::Exp => f * da,
        Unary::Log => da / a,
        Unary::Log10 => f.number(LOG10_E) * da / a,
        Unary::Sqrt => f.number(0.5) * da / f,
        Unary::Abs => a.apply(Unary::Sign) * da,
        Unary::Sign | Unary::Step | Unary::Floor => f.number(0.0),
        Unary::Erf => (-(a * a)).apply(Unary::Exp) * (f.number(FRAC_2_SQRT_PI) * da),
        Unary::Erfc => (-(a * a)).apply(Unary::Exp) * (f.number(-FRAC_2_SQRT_PI) * da),
    }
}

/// The derivative of `f = operation(a, b)`.
fn binary_rule<'a>(
    operation: Binary,
    f: Term<'a>,
    [a, b]: [Term<'a>; 2],
    [da, db]: [Term<'a>; 2],
) -> Term<'a> {
    let one = f.number(1.0);
    // The derivative of `a` where `lead ≥ 0`, and that of `b` elsewhere.
    let select = |lead: Term<'a>| {
        let weight = lead.apply(Unary::Step);
        weight * da + (one - weight) * db
    };
    match operation {
        Binary::Add => da + db,
        Binary::Sub => da - db,
        Binary::Mul => da * b + a * db,
        Binary::Div => (da - f * db) / b,
        Binary::Pow => {
            // `a^(b−1)` and not `f / a`, which is unbounded where the base reaches zero.
            let through_base = a.combine(Binary::Pow, b - one) * (b * da);
            if db.is_zero() { through_base } else { through_base + f * (a.apply(Unary::Log) * db) }
        }
        Binary::Atan2 => (b * da - a * db) / (a * a + b * b),
        Binary::Min => select(b - a),
        Binary::Max => select(a - b),
    }
}

/// A node with its builder, so that the rules read as they do on paper.
#[derive(Clone, Copy)]
struct Term<'a> {
    builder: &'a RefCell<Builder>,
    id: NodeId,
}

impl Term<'_> {
    fn is_zero(self) -> bool {
        self.builder.borrow().as_constant(self.id) == Some(0.0)
    }

    fn number(self, value: f64) -> Self {
        Self { id: self.builder.borrow_mut().constant(value), ..self }
    }

    fn apply(self, operation: Unary) -> Self {
        Self { id: self.builder.borrow_mut().unary(operation, self.id), ..self }
    }

    fn combine(self, operation: Binary, other: Self) -> Self {
        Self { id: self.builder.borrow_mut().binary(operation, self.id, other.id), ..self }
    }
}

impl Neg for Term<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.apply(Unary::Neg)
    }
}

macro_rules! operators {
    ($($operation:ident $method:ident),*) => {$(
        impl $operation for Term<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.combine(Binary::$operation, other)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);
