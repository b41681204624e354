//! The order of the nodes in VTK's Lagrange cells.

use std::ops::Range;

/// The vertices, edges, faces and inside of a cell, in VTK's order. Each axis is at its low end
/// (`0`), at its high end (`1`) or between them (`-`).
///
/// The hexahedron is that of file versions below 2.1, the only ones that meshio opens. Later ones
/// exchange its last two edges, and VTK's reader converts.
const PARTS: [&str; 3] = [
    "0 1 -",
    "00 10 11 01  -0 1- -1 0-  --",
    "000 100 110 010 001 101 111 011  -00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 01- 11-  \
     0-- 1-- -0- -1- --0 --1  ---",
];

/// A curve, quadrilateral or hexahedron with evenly spaced nodes.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// 1, 2 or 3.
    pub axes: usize,
    /// The degree on each of them.
    pub degree: usize,
}

impl Shape {
    /// VTK's number for the kind of cell.
    pub fn cell_type(self) -> u8 {
        [68, 70, 72][self.axes - 1]
    }

    pub fn node_count(self) -> usize {
        (self.degree + 1).pow(self.axes as u32)
    }

    /// The nodes in VTK's order, by their places in a grid whose last axis is fastest. With
    /// `mirrored` the first axis runs backwards, which turns a left-handed cell right side out.
    pub fn order(self, mirrored: bool) -> Vec<usize> {
        let last = self.degree;
        let indices = |place: u8| -> Range<usize> {
            match place {
                b'0' => 0..1,
                b'1' => last..last + 1,
                _ => 1..last,
            }
        };
        let mut order = Vec::new();
        for part in PARTS[self.axes - 1].split_whitespace() {
            // Within a part, VTK has the first axis fastest.
            let mut nodes = vec![0];
            for (axis, place) in part.bytes().enumerate() {
                let along =
                    indices(place).map(|i| if mirrored && axis == 0 { last - i } else { i });
                nodes = along.flat_map(|i| nodes.iter().map(move |n| n * (last + 1) + i)).collect();
            }
            order.extend(nodes);
        }
        order
    }
}
