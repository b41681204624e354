//! A formula as a sum of products, whose factors each depend on one coordinate and on time.
//!
//! A Gaussian spot on any path is one such product, and its derivatives are short sums.

use std::array::from_fn;

use super::Formula;
use super::factors::{Variables, variables_of_nodes};
use super::graph::{Builder, Node, NodeId};
use super::operation::{Binary, Unary};

/// The most products in a sum. Each costs a pass over the mesh.
const MOST_TERMS: usize = 8;
/// The most nodes of a formula that is looked at.
const MOST_NODES: usize = 2000;
/// The highest power of a sum that is multiplied out.
const MOST_POWER: f64 = 4.0;

/// A product of one factor per coordinate, and of one that depends on time at most.
#[derive(Clone, Copy)]
struct Term {
    in_space: [NodeId; 3],
    in_time: NodeId,
}

type Sum = Vec<Term>;

struct Expander {
    builder: Builder,
    one: NodeId,
}

impl Formula {
    /// Per term, its factors in `x`, `y` and `z`. `None` unless a few such terms add up to the formula.
    pub(crate) fn separated(&self) -> Option<Vec<[Self; 3]>> {
        let graph = Some(&self.0.graph).filter(|graph| graph.nodes().len() <= MOST_NODES)?;
        let variables = variables_of_nodes(graph);
        let mut builder = Builder::default();
        builder.import(graph);
        let one = builder.constant(1.0);
        let mut expander = Expander { builder, one };
        let mut sums: Vec<Sum> = Vec::new();
        for (id, &node) in graph.nodes().iter().enumerate() {
            sums.push(match expander.whole(id, variables[id]) {
                Some(term) => vec![term],
                None => expander.expand(node, &sums)?,
            });
        }
        Some(sums[graph.root()].iter().map(|&term| expander.formulas(term)).collect())
    }
}

impl Expander {
    /// A node as one factor, if it depends on one coordinate at most.
    fn whole(&self, id: NodeId, variables: Variables) -> Option<Term> {
        let in_space = from_fn(|i| if variables[i] { id } else { self.one });
        match variables[..3].iter().filter(|&&depends| depends).count() {
            0 => Some(Term { in_space, in_time: id }),
            1 => Some(Term { in_space, in_time: self.one }),
            _ => None,
        }
    }

    /// A node of several coordinates, from the `sums` of the nodes before it.
    fn expand(&mut self, node: Node, sums: &[Sum]) -> Option<Sum> {
        match node {
            Node::Unary(Unary::Neg, a) => Some(self.negative(&sums[a])),
            Node::Unary(Unary::Exp, a) => self.exponential(&sums[a]),
            Node::Binary(Binary::Add, a, b) => self.gather([&sums[a][..], &sums[b]].concat()),
            Node::Binary(Binary::Sub, a, b) => {
                let negative = self.negative(&sums[b]);
                self.gather([&sums[a][..], &negative].concat())
            }
            Node::Binary(Binary::Mul, a, b) => self.pairwise(Binary::Mul, &sums[a], &sums[b]),
            Node::Binary(Binary::Div, a, b) if sums[b].len() == 1 => {
                self.pairwise(Binary::Div, &sums[a], &sums[b])
            }
            Node::Binary(Binary::Pow, a, b) => {
                let is_small =
                    |power: &f64| power.fract() == 0.0 && (1.0..=MOST_POWER).contains(power);
                let power = self.builder.as_constant(b).filter(is_small)? as usize;
                (1..power).try_fold(sums[a].clone(), |so_far, _| {
                    self.pairwise(Binary::Mul, &so_far, &sums[a])
                })
            }
            _ => None,
        }
    }

    fn negative(&mut self, sum: &[Term]) -> Sum {
        let negated =
            |term: &Term| Term { in_time: self.builder.unary(Unary::Neg, term.in_time), ..*term };
        sum.iter().map(negated).collect()
    }

    /// `exp(a + b) = exp(a) exp(b)`, if each term has one coordinate at most.
    fn exponential(&mut self, sum: &[Term]) -> Option<Sum> {
        let mut exponents = [self.builder.constant(0.0); 3];
        for term in sum {
            let mut coordinates = (0..3).filter(|&i| term.in_space[i] != self.one);
            let i = coordinates.next().unwrap_or(0);
            if coordinates.next().is_some() {
                return None;
            }
            let part = self.with_time(*term, i);
            exponents[i] = self.builder.binary(Binary::Add, exponents[i], part);
        }
        let in_space = exponents.map(|exponent| self.builder.unary(Unary::Exp, exponent));
        Some(vec![Term { in_space, in_time: self.one }])
    }

    /// The products or the quotients of all pairs of terms.
    fn pairwise(&mut self, operation: Binary, left: &[Term], right: &[Term]) -> Option<Sum> {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let combined = |(a, b): (&Term, &Term)| Term {
            in_space: from_fn(|i| self.builder.binary(operation, a.in_space[i], b.in_space[i])),
            in_time: self.builder.binary(operation, a.in_time, b.in_time),
        };
        let terms = pairs.map(combined).collect();
        self.gather(terms)
    }

    /// The sum of some terms, in which those that differ in one coordinate at most have become one.
    fn gather(&mut self, terms: Sum) -> Option<Sum> {
        let mut sum = Sum::new();
        for term in terms {
            let differing =
                |other: Term| (0..3).filter(move |&i| other.in_space[i] != term.in_space[i]);
            let nearest = sum.iter_mut().min_by_key(|other| differing(**other).count());
            let Some(other) = nearest.filter(|other| differing(**other).count() <= 1) else {
                sum.push(term);
                continue;
            };
            match differing(*other).next() {
                None => {
                    other.in_time = self.builder.binary(Binary::Add, other.in_time, term.in_time)
                }
                Some(i) if other.in_time == term.in_time => {
                    other.in_space[i] =
                        self.builder.binary(Binary::Add, other.in_space[i], term.in_space[i]);
                }
                Some(i) => {
                    let [a, b] = [*other, term].map(|term| self.with_time(term, i));
                    other.in_space[i] = self.builder.binary(Binary::Add, a, b);
                    other.in_time = self.one;
                }
            }
        }
        (sum.len() <= MOST_TERMS).then_some(sum)
    }

    fn with_time(&mut self, term: Term, coordinate: usize) -> NodeId {
        self.builder.binary(Binary::Mul, term.in_time, term.in_space[coordinate])
    }

    /// The factor in time joins one that depends on time anyway, so that the others stay constant in it.
    fn formulas(&mut self, mut term: Term) -> [Formula; 3] {
        let formula =
            |builder: &Builder, root: NodeId| Formula::new(builder.clone().finish(root), None);
        let moves =
            |&i: &usize| formula(&self.builder, term.in_space[i]).depends_on(super::Variable::T);
        let carrier = (0..3).find(moves).unwrap_or(0);
        term.in_space[carrier] = self.with_time(term, carrier);
        term.in_space.map(|root| formula(&self.builder, root))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::{Points, Variable};

    #[test]
    fn each_factor_has_one_coordinate_and_the_terms_add_up_to_the_formula() {
        let mut random = fastrand::Rng::with_seed(15);
        let parse = |text: &str| Formula::parse(text).unwrap();
        let spot = parse("exp(-5*((x - 0.1 - 0.8*t)^2 + (y - 0.3*sin(t))^2))");
        let bent = |x| spot.derivative(x).derivative(x);
        let source = &(&spot.derivative(Variable::T) - &bent(Variable::X)) - &bent(Variable::Y);
        for (formula, most) in [
            (spot.clone(), 1),
            (source, 2),
            (parse("3 + step(t - 0.5)*exp(1 - x^2*t - (y - z))/(2 + y)"), 2),
            (parse("-(x - y)^3*t"), 6),
            (parse("x*y*t + x*y*cos(t) - x*z"), 2),
            (parse("sin(t)"), 1),
        ] {
            let terms = formula.separated().unwrap();
            assert!(terms.len() <= most, "{formula}: {} terms", terms.len());
            for _ in 0..20 {
                let [point, other] = [(); 2].map(|()| [(); 3].map(|()| random.f64()));
                let time = random.f64();
                let value = |formula: &Formula, position: [f64; 3]| {
                    let mut out = [0.0];
                    formula.evaluate(Points::Grid { space: &[position], times: &[time] }, &mut out);
                    out[0]
                };
                let factor = |(own, factor): (usize, &Formula)| {
                    value(factor, from_fn(|i| if i == own { point[i] } else { other[i] }))
                };
                let sum: f64 = terms
                    .iter()
                    .map(|term| term.iter().enumerate().map(factor).product::<f64>())
                    .sum();
                assert!((sum - value(&formula, point)).abs() <= 1e-13, "{formula}");
            }
        }
        for text in ["exp(x*y)", "sin(x + y)", "1/(1 + x + y)", "step(x - y)", "(x + y)^1.5"] {
            assert!(parse(text).separated().is_none(), "{text}");
        }
    }
}
