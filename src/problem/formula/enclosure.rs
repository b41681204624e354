//! Evaluates a graph on jets.

use std::cell::RefCell;

use super::graph::{Graph, Node};
use super::operation::{Binary, Unary};
use crate::enclose::{Interval, Jet};

thread_local! {
    /// One jet per node, kept between calls for its capacity.
    static JETS: RefCell<Vec<Jet>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn enclose(graph: &Graph, variables: &[Jet; 4]) -> Jet {
    let order = variables.iter().map(Jet::order).fold(usize::MAX, usize::min);
    JETS.with_borrow_mut(|jets| {
        jets.clear();
        for &node in graph.nodes() {
            jets.push(match node {
                Node::Constant(bits) => Jet::constant(Interval::point(f64::from_bits(bits)), order),
                Node::Variable(variable) => variables[variable as usize].truncated(order),
                Node::Unary(operation, a) => unary(operation, &jets[a]),
                Node::Binary(operation, a, b) => binary(operation, &jets[a], &jets[b]),
                Node::Table(table, a) => graph.tables()[table].table.enclose(&jets[a]),
            });
        }
        jets[graph.root()]
    })
}

fn unary(operation: Unary, &a: &Jet) -> Jet {
    match operation {
        Unary::Neg => -a,
        Unary::Sin => a.sin(),
        Unary::Cos => a.cos(),
        Unary::Tan => a.tan(),
        Unary::Asin => a.asin(),
        Unary::Acos => a.acos(),
        Unary::Atan => a.atan(),
        Unary::Sinh => a.sinh(),
        Unary::Cosh => a.cosh(),
        Unary::Tanh => a.tanh(),
        Unary::Exp => a.exp(),
        Unary::Log => a.ln(),
        Unary::Log10 => a.log10(),
        Unary::Sqrt => a.sqrt(),
        Unary::Abs => a.abs(),
        Unary::Sign => a.sign(),
        Unary::Step => a.step(),
        Unary::Floor => a.floor(),
        Unary::Erf => a.erf(),
        Unary::Erfc => a.erfc(),
    }
}

fn binary(operation: Binary, &a: &Jet, &b: &Jet) -> Jet {
    match operation {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Pow => a.pow(b),
        Binary::Atan2 => a.atan2(b),
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
    }
}
