//! Expressions as graphs in which equal parts are stored once, simplified as they are built.

use rustc_hash::FxHashMap;

use super::Variable;
use super::operation::{Binary, Unary};
use crate::problem::Table;

/// The position of a node in its graph.
pub(super) type NodeId = usize;

/// One step of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    /// The bits of the number, which unlike the number can be hashed.
    Constant(u64),
    Variable(Variable),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// A table, by its position among the graph's, and its argument.
    Table(usize, NodeId),
}

/// A table, with the name under which it is printed.
#[derive(Clone)]
pub(super) struct NamedTable {
    pub name: String,
    pub table: Table,
}

impl NamedTable {
    pub fn derivative(&self) -> Self {
        Self { name: format!("{}'", self.name), table: self.table.derivative().clone() }
    }
}

impl Node {
    pub fn as_constant(self) -> Option<f64> {
        match self {
            Self::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub fn operands(self) -> impl Iterator<Item = NodeId> {
        let operands = match self {
            Self::Constant(_) | Self::Variable(_) => [None, None],
            Self::Unary(_, a) | Self::Table(_, a) => [Some(a), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        };
        operands.into_iter().flatten()
    }

    fn renumbered(self, new_ids: &[NodeId], new_table: impl FnOnce(usize) -> usize) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Unary(operation, a) => Self::Unary(operation, new_ids[a]),
            Self::Binary(operation, a, b) => Self::Binary(operation, new_ids[a], new_ids[b]),
            Self::Table(table, a) => Self::Table(new_table(table), new_ids[a]),
        }
    }
}

/// The nodes that an expression needs. Operands come first, so no pass has to recurse.
pub(super) struct Graph {
    nodes: Vec<Node>,
    tables: Vec<NamedTable>,
}

impl Graph {
    pub fn tables(&self) -> &[NamedTable] {
        &self.tables
    }

    /// The number of nodes if none were shared, as in the printed form.
    pub fn written_size(&self) -> usize {
        let mut sizes: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            sizes.push(node.operands().map(|a| sizes[a]).fold(1, usize::saturating_add));
        }
        sizes[self.root()]
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node of the whole expression.
    pub fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }
}

/// A graph under construction.
#[derive(Clone, Default)]
pub(super) struct Builder {
    nodes: Vec<Node>,
    ids: FxHashMap<Node, NodeId>,
    tables: Vec<NamedTable>,
}

/// The position of a table in a list, to which it is added if it is new.
fn enlist(tables: &mut Vec<NamedTable>, named: &NamedTable) -> usize {
    tables.iter().position(|known| known.table.is(&named.table)).unwrap_or_else(|| {
        tables.push(named.clone());
        tables.len() - 1
    })
}

impl Builder {
    /// Adds a node as it is, unless it is there.
    pub fn intern(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    /// Copies a graph, and returns its root. In an empty builder the nodes keep their ids.
    pub fn import(&mut self, graph: &Graph) -> NodeId {
        let mut new_ids = Vec::with_capacity(graph.nodes.len());
        for node in &graph.nodes {
            let node = node.renumbered(&new_ids, |i| enlist(&mut self.tables, &graph.tables[i]));
            new_ids.push(self.intern(node));
        }
        new_ids[graph.root()]
    }

    /// The graph of `root`, without the nodes that it does not need.
    pub fn finish(self, root: NodeId) -> Graph {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            if needed[id] {
                self.nodes[id].operands().for_each(|operand| needed[operand] = true);
            }
        }
        let mut new_ids = vec![0; root + 1];
        let mut nodes = Vec::new();
        let mut tables = Vec::new();
        for id in (0..=root).filter(|&id| needed[id]) {
            new_ids[id] = nodes.len();
            nodes.push(
                self.nodes[id].renumbered(&new_ids, |i| enlist(&mut tables, &self.tables[i])),
            );
        }
        Graph { nodes, tables }
    }

    pub fn as_constant(&self, id: NodeId) -> Option<f64> {
        self.nodes[id].as_constant()
    }

    pub fn constant(&mut self, value: f64) -> NodeId {
        // Adding zero turns −0 into 0, so that there is one zero.
        self.intern(Node::Constant((value + 0.0).to_bits()))
    }

    pub fn variable(&mut self, variable: Variable) -> NodeId {
        self.intern(Node::Variable(variable))
    }

    pub fn table(&mut self, named: &NamedTable, a: NodeId) -> NodeId {
        let table = &named.table;
        if let Some(value) = self.as_constant(a).map(|a| table.value(a)).or(table.as_constant()) {
            return self.constant(value);
        }
        let position = enlist(&mut self.tables, named);
        self.intern(Node::Table(position, a))
    }

    pub fn unary(&mut self, operation: Unary, a: NodeId) -> NodeId {
        match (operation, self.nodes[a]) {
            (_, Node::Constant(bits)) => self.constant(operation.apply(f64::from_bits(bits))),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (Unary::Abs, Node::Unary(Unary::Abs, _)) => a,
            _ => self.intern(Node::Unary(operation, a)),
        }
    }

    pub fn binary(&mut self, operation: Binary, a: NodeId, b: NodeId) -> NodeId {
        use Binary::{Add, Div, Max, Min, Mul, Pow, Sub};
        match (operation, self.as_constant(a), self.as_constant(b)) {
            (_, Some(a), Some(b)) => self.constant(operation.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => a,
            (Add, Some(0.0), _) | (Mul, Some(1.0), _) => b,
            (Mul | Div, Some(0.0), _) | (Mul, _, Some(0.0)) => self.constant(0.0),
            (Pow, _, Some(0.0)) | (Pow, Some(1.0), _) => self.constant(1.0),
            (Sub, Some(0.0), _) | (Mul, Some(-1.0), _) => self.unary(Unary::Neg, b),
            (Mul | Div, _, Some(-1.0)) => self.unary(Unary::Neg, a),
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            // An even power hides the kink of `abs`, and enclosures should know.
            (Pow, _, Some(exponent)) if exponent % 2.0 == 0.0 => match self.nodes[a] {
                Node::Unary(Unary::Abs | Unary::Neg, inner) => {
                    self.intern(Node::Binary(Pow, inner, b))
                }
                _ => self.intern(Node::Binary(Pow, a, b)),
            },
            (Sub, ..) if a == b => self.constant(0.0),
            (Min | Max, ..) if a == b => a,
            // The enclosure of a square is never negative; that of a product may be.
            (Mul, ..) if a == b => self.square(a),
            (Add | Mul, ..) if self.ids.contains_key(&Node::Binary(operation, b, a)) => {
                self.intern(Node::Binary(operation, b, a))
            }
            _ => self.intern(Node::Binary(operation, a, b)),
        }
    }

    pub fn square(&mut self, a: NodeId) -> NodeId {
        let two = self.constant(2.0);
        self.binary(Binary::Pow, a, two)
    }
}
