//! Writes a graph as text that reads back to the same operations in the same order.

use std::fmt::{Formatter, Result};

use super::graph::{Graph, Node, NodeId};
use super::operation::{Binary, FUNCTIONS, Function, Unary};

/// The rules of the grammar, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rule {
    Sum,
    Product,
    Signed,
    Atom,
}

enum Piece {
    Text(&'static str),
    /// A node in a place that needs this rule, or brackets.
    Node(NodeId, Rule),
}

pub(super) fn print(graph: &Graph, out: &mut Formatter<'_>) -> Result {
    // A stack in place of recursion, since a long sum is a deep graph. Last pushed, first written.
    let mut pending = vec![Piece::Node(graph.root(), Rule::Sum)];
    while let Some(piece) = pending.pop() {
        match piece {
            Piece::Text(text) => out.write_str(text)?,
            Piece::Node(id, place) if rule_of(graph.nodes()[id]) < place => {
                pending.extend([Piece::Text(")"), Piece::Node(id, Rule::Sum), Piece::Text("(")]);
            }
            Piece::Node(id, _) => start_node(graph, id, &mut pending, out)?,
        }
    }
    Ok(())
}

/// Writes the start of a node, and pushes the rest.
fn start_node(
    graph: &Graph,
    id: NodeId,
    pending: &mut Vec<Piece>,
    out: &mut Formatter<'_>,
) -> Result {
    match graph.nodes()[id] {
        Node::Constant(bits) => {
            let text = format!("{:?}", f64::from_bits(bits));
            out.write_str(text.strip_suffix(".0").unwrap_or(&text))
        }
        Node::Variable(variable) => out.write_str(variable.name()),
        Node::Unary(Unary::Neg, a) => {
            pending.push(Piece::Node(a, Rule::Signed));
            out.write_str("-")
        }
        Node::Unary(operation, a) => {
            pending.extend([Piece::Text(")"), Piece::Node(a, Rule::Sum)]);
            write!(out, "{}(", name_of(Function::Unary(operation)))
        }
        Node::Table(table, a) => {
            pending.extend([Piece::Text(")"), Piece::Node(a, Rule::Sum)]);
            write!(out, "{}(", graph.tables()[table].name)
        }
        Node::Binary(operation, a, b) => {
            let (left, symbol, right) = match operation {
                Binary::Add => (Rule::Sum, " + ", Rule::Product),
                Binary::Sub => (Rule::Sum, " - ", Rule::Product),
                Binary::Mul => (Rule::Product, "*", Rule::Signed),
                Binary::Div => (Rule::Product, "/", Rule::Signed),
                Binary::Pow => (Rule::Atom, "^", Rule::Signed),
                Binary::Atan2 | Binary::Min | Binary::Max => {
                    write!(out, "{}(", name_of(Function::Binary(operation)))?;
                    pending.push(Piece::Text(")"));
                    (Rule::Sum, ", ", Rule::Sum)
                }
            };
            pending.extend([Piece::Node(b, right), Piece::Text(symbol), Piece::Node(a, left)]);
            Ok(())
        }
    }
}

fn rule_of(node: Node) -> Rule {
    match node {
        Node::Binary(Binary::Add | Binary::Sub, ..) => Rule::Sum,
        Node::Binary(Binary::Mul | Binary::Div, ..) => Rule::Product,
        Node::Binary(Binary::Pow, ..) | Node::Unary(Unary::Neg, _) => Rule::Signed,
        Node::Constant(bits) if f64::from_bits(bits) < 0.0 => Rule::Signed,
        _ => Rule::Atom,
    }
}

fn name_of(function: Function) -> &'static str {
    FUNCTIONS.iter().find(|entry| entry.1 == function).expect("every function has a name").0
}
