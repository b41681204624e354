//! Evaluates a graph on jets.

use std::cell::RefCell;

use super::graph::{Graph, Node};
use super::operation::{Binary, Unary};
use crate::enclose::{Interval, Jet};

thread_local! {
    /// One jet per node, kept between calls and written in place.
    static JETS: RefCell<Vec<Jet>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn enclose(graph: &Graph, variables: &[Jet; 4]) -> Jet {
    let order = variables.iter().map(Jet::order).fold(usize::MAX, usize::min);
    JETS.with_borrow_mut(|jets| {
        jets.resize(jets.len().max(graph.nodes().len()), Jet::ZERO);
        for (id, &node) in graph.nodes().iter().enumerate() {
            let (done, rest) = jets.split_at_mut(id);
            let out = &mut rest[0];
            match node {
                Node::Constant(bits) => {
                    out.set_constant(Interval::point(f64::from_bits(bits)), order)
                }
                Node::Variable(variable) => out.set_truncated(&variables[variable as usize], order),
                Node::Unary(operation, a) => unary(operation, &done[a], out),
                Node::Binary(operation, a, b) => binary(operation, &done[a], &done[b], out),
                Node::Table(table, a) => *out = graph.tables()[table].table.enclose(&done[a]),
            }
        }
        jets[graph.root()]
    })
}

fn unary(operation: Unary, a: &Jet, out: &mut Jet) {
    *out = match operation {
        Unary::Neg => return out.set_negative(a),
        Unary::Exp => return out.set_exponential(a, a.value().exp()),
        Unary::Sin => a.sin(),
        Unary::Cos => a.cos(),
        Unary::Tan => a.tan(),
        Unary::Asin => a.asin(),
        Unary::Acos => a.acos(),
        Unary::Atan => a.atan(),
        Unary::Sinh => a.sinh(),
        Unary::Cosh => a.cosh(),
        Unary::Tanh => a.tanh(),
        Unary::Log => a.ln(),
        Unary::Log10 => a.log10(),
        Unary::Sqrt => a.sqrt(),
        Unary::Abs => a.abs(),
        Unary::Sign => a.sign(),
        Unary::Step => a.step(),
        Unary::Floor => a.floor(),
        Unary::Erf => a.erf(),
        Unary::Erfc => a.erfc(),
    };
}

fn binary(operation: Binary, a: &Jet, b: &Jet, out: &mut Jet) {
    match operation {
        Binary::Add => out.set_sum(a, b),
        Binary::Sub => out.set_difference(a, b),
        Binary::Mul => out.set_product(a, b),
        Binary::Div => out.set_quotient(a, b),
        Binary::Pow if b.is_constant() && b.value() == Interval::point(2.0) => out.set_square(a),
        Binary::Pow => *out = a.pow(*b),
        Binary::Atan2 => *out = a.atan2(*b),
        Binary::Min => *out = a.min(*b),
        Binary::Max => *out = a.max(*b),
    }
}
