//! The places at which a formula jumps or has a kink.

use super::Formula;
use super::graph::{Builder, Node, NodeId};
use super::operation::{Binary, Unary};
use crate::enclose::Interval;
use crate::problem::Table;

/// A part of a formula that changes from one smooth branch to another as its argument changes.
pub(crate) struct Switch {
    pub argument: Formula,
    thresholds: Thresholds,
}

enum Thresholds {
    /// `step` and `sign`.
    JumpAtZero,
    /// `abs`, and `min` and `max` of a difference.
    KinkAtZero,
    /// `floor`.
    Integers,
    /// The rows of a table at which its value or its slope jumps, in order, with the order of the
    /// derivative that does.
    Rows(Vec<(f64, usize)>),
}

impl Switch {
    /// The number of the branch that holds for a value of the argument. It grows with that value.
    pub fn branch(&self, argument: f64) -> f64 {
        match &self.thresholds {
            Thresholds::JumpAtZero | Thresholds::KinkAtZero => f64::from(argument >= 0.0),
            Thresholds::Integers => argument.floor(),
            Thresholds::Rows(rows) => rows.partition_point(|row| row.0 <= argument) as f64,
        }
    }

    /// Whether the value jumps at any threshold.
    pub fn may_jump(&self) -> bool {
        self.order_within(Interval::new(f64::MIN, f64::MAX)) == Some(0)
    }

    /// The lowest derivative that may jump while the argument crosses `range`, if any does.
    pub fn order_within(&self, range: Interval) -> Option<usize> {
        let [first, last] = [range.lo, range.hi].map(|end| self.branch(end));
        match &self.thresholds {
            _ if first == last => None,
            Thresholds::JumpAtZero | Thresholds::Integers => Some(0),
            Thresholds::KinkAtZero => Some(1),
            Thresholds::Rows(rows) => {
                let crossed = &rows[first as usize..last as usize];
                Some(usize::from(crossed.iter().all(|row| row.1 > 0)))
            }
        }
    }
}

impl Formula {
    /// All its switches. Of a table with more than `most_kinks` kinks, only the jumps count.
    pub(crate) fn switches(&self, most_kinks: usize) -> Vec<Switch> {
        let graph = &self.0.graph;
        let part = |root: &dyn Fn(&mut Builder) -> NodeId| {
            let mut builder = Builder::default();
            builder.import(graph);
            let root = root(&mut builder);
            Self::new(builder.finish(root), None)
        };
        let switch = |node: &Node| {
            let (thresholds, argument) = match *node {
                Node::Unary(Unary::Step | Unary::Sign, a) => (Thresholds::JumpAtZero, part(&|_| a)),
                Node::Unary(Unary::Abs, a) => (Thresholds::KinkAtZero, part(&|_| a)),
                Node::Unary(Unary::Floor, a) => (Thresholds::Integers, part(&|_| a)),
                Node::Binary(Binary::Min | Binary::Max, a, b) => {
                    (Thresholds::KinkAtZero, part(&|builder| builder.binary(Binary::Sub, a, b)))
                }
                Node::Table(table, a) => {
                    (rows_of(&graph.tables()[table].table, most_kinks), part(&|_| a))
                }
                _ => return None,
            };
            Some(Switch { argument, thresholds })
        };
        graph.nodes().iter().filter_map(switch).take(MOST_SWITCHES).collect()
    }
}

/// The most switches of one formula that are looked at.
const MOST_SWITCHES: usize = 256;

fn rows_of(table: &Table, most_kinks: usize) -> Thresholds {
    let mut rows: Vec<(f64, usize)> = table.breaks().filter(|row| row.1 <= 1).collect();
    if rows.iter().filter(|row| row.1 == 1).count() > most_kinks {
        rows.retain(|row| row.1 == 0);
    }
    Thresholds::Rows(rows)
}
