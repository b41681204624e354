//! A formula as a product of formulas that share no variable.

use super::Formula;
use super::graph::{Builder, Graph, Node, NodeId};
use super::operation::{Binary, Unary};

/// Per variable, whether something depends on it.
pub(crate) type Variables = [bool; 4];

/// The most parts that a formula is cut into. Shared nodes could give very many.
const MOST_PARTS: usize = 64;

/// How a node enters the product.
#[derive(Clone, Copy)]
enum Role {
    Factor,
    Divisor,
    /// As `exp(coefficient × node)`.
    Exponent(f64),
}

impl Formula {
    /// Formulas whose product is this one, each with its variables. No variable is in two of them.
    pub(crate) fn factors(&self) -> Vec<(Self, Variables)> {
        let graph = &self.0.graph;
        let variables = variables_of_nodes(graph);
        let mut groups: Vec<(Vec<(NodeId, Role)>, Variables)> = Vec::new();
        let mut constants = Vec::new();
        let (sign, parts) = parts(graph, &variables);
        for part @ (id, _) in parts {
            let mut joined = (vec![part], variables[id]);
            if !joined.1.contains(&true) {
                constants.push(part);
                continue;
            }
            let shares =
                |group: &mut (_, Variables)| (0..4).any(|v| group.1[v] && variables[id][v]);
            for (members, theirs) in groups.extract_if(.., shares) {
                joined.0.extend(members);
                joined.1 = either(joined.1, theirs);
            }
            groups.push(joined);
        }
        if groups.len() < 2 {
            return vec![(self.clone(), variables[graph.root()])];
        }
        groups[0].0.extend(constants);
        let signs = std::iter::once(sign).chain(std::iter::repeat(1.0));
        let build = |((members, variables), sign): ((Vec<_>, _), f64)| {
            (Self::new(product(graph, sign, &members), None), variables)
        };
        groups.into_iter().zip(signs).map(build).collect()
    }
}

fn either(a: Variables, b: Variables) -> Variables {
    std::array::from_fn(|v| a[v] || b[v])
}

pub(super) fn variables_of_nodes(graph: &Graph) -> Vec<Variables> {
    let mut all: Vec<Variables> = Vec::new();
    for &node in graph.nodes() {
        all.push(match node {
            Node::Variable(variable) => std::array::from_fn(|v| v == variable as usize),
            _ => node.operands().fold([false; 4], |so_far, operand| either(so_far, all[operand])),
        });
    }
    all
}

/// The sign of the root, and its parts. A node of one variable stays whole.
fn parts(graph: &Graph, variables: &[Variables]) -> (f64, Vec<(NodeId, Role)>) {
    use {Binary::*, Role::*};
    let constant = |id: NodeId| graph.nodes()[id].as_constant();
    let mut sign = 1.0;
    let mut done = Vec::new();
    let mut open = vec![(graph.root(), Factor)];
    while let Some((id, role)) = open.pop() {
        let is_mixed = variables[id].iter().filter(|&&depends| depends).count() > 1;
        match (graph.nodes()[id], role) {
            _ if !is_mixed || done.len() + open.len() >= MOST_PARTS => done.push((id, role)),
            (Node::Unary(Unary::Neg, a), Factor | Divisor) => {
                sign = -sign;
                open.push((a, role));
            }
            (Node::Binary(Mul, a, b), Factor | Divisor) => open.extend([(a, role), (b, role)]),
            (Node::Binary(Div, a, b), Factor) => open.extend([(a, Factor), (b, Divisor)]),
            (Node::Unary(Unary::Exp, a), Factor) => open.push((a, Exponent(1.0))),
            (Node::Unary(Unary::Neg, a), Exponent(k)) => open.push((a, Exponent(-k))),
            (Node::Binary(Add, a, b), Exponent(_)) => open.extend([(a, role), (b, role)]),
            (Node::Binary(Sub, a, b), Exponent(k)) => open.extend([(a, role), (b, Exponent(-k))]),
            (Node::Binary(operation @ (Mul | Div), a, b), Exponent(k)) => {
                match (operation, constant(a), constant(b)) {
                    (Mul, Some(factor), _) => open.push((b, Exponent(k * factor))),
                    (_, _, Some(other)) => open.push((a, Exponent(operation.apply(k, other)))),
                    _ => done.push((id, role)),
                }
            }
            _ => done.push((id, role)),
        }
    }
    (sign, done)
}

/// The graph of `sign` times the product of some parts of another.
fn product(graph: &Graph, sign: f64, parts: &[(NodeId, Role)]) -> Graph {
    let mut builder = Builder::default();
    builder.import(graph);
    let mut product = builder.constant(sign);
    let mut exponent = builder.constant(0.0);
    for &(id, role) in parts {
        match role {
            Role::Factor => product = builder.binary(Binary::Mul, product, id),
            Role::Divisor => product = builder.binary(Binary::Div, product, id),
            Role::Exponent(coefficient) => {
                let coefficient = builder.constant(coefficient);
                let term = builder.binary(Binary::Mul, coefficient, id);
                exponent = builder.binary(Binary::Add, exponent, term);
            }
        }
    }
    let exponential = builder.unary(Unary::Exp, exponent);
    let root = builder.binary(Binary::Mul, product, exponential);
    builder.finish(root)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Points;

    #[test]
    fn the_factors_share_no_variable_and_their_product_is_the_formula() {
        let mut random = fastrand::Rng::with_seed(15);
        for (text, count) in [
            ("7*exp(-3*((x - 0.1 - 0.5*t)^2 + y^2 + z^2)/0.8^2)", 3),
            ("-(step(t - 0.5)*sin(x))/(2 + y)/3", 3),
            ("exp(1 - (x - y*2))*cos(y*t)", 2),
            ("exp((x - t)^2 + (y - t)^2)", 1),
            ("exp(2/(1 + x + y))*t", 2),
            ("x/(-(1 + y)*(1 + t))", 3),
            ("x + y", 1),
        ] {
            let formula = Formula::parse(text).unwrap();
            let factors = formula.factors();
            assert_eq!(factors.len(), count, "{text}");
            assert!((0..4).all(|v| factors.iter().filter(|factor| factor.1[v]).count() <= 1));
            for _ in 0..20 {
                let [point, other] = [(); 2].map(|()| [(); 4].map(|()| random.f64()));
                let value = |formula: &Formula, variables: Variables| {
                    let [x, y, z, t] =
                        std::array::from_fn(|v| if variables[v] { point[v] } else { other[v] });
                    let mut out = [0.0];
                    formula.evaluate(Points::Grid { space: &[[x, y, z]], times: &[t] }, &mut out);
                    out[0]
                };
                let product: f64 =
                    factors.iter().map(|(factor, own)| value(factor, *own)).product();
                assert!(
                    (product - value(&formula, [true; 4])).abs() <= 1e-14 * product.abs(),
                    "{text}"
                );
            }
        }
    }
}
