//! Block Gauss-Seidel with banded blocks, coloured so that it runs in parallel.

use rayon::prelude::*;

use super::vector::{short_axpy, short_dot};
use super::{Csr, vectorised};
use crate::parallel::{Pool, map_indices};

/// Solves exactly for one block of unknowns after the other.
pub struct BlockSmoother {
    /// Blocks of one colour share no entry of the matrix.
    colours: Vec<Vec<BandedBlock>>,
}

impl BlockSmoother {
    /// `blocks` lists the unknowns of each block, in an order that makes its matrix banded. The
    /// symmetric part of `matrix` must be positive definite, since nothing is pivoted.
    pub fn new(matrix: &Csr, blocks: Vec<Vec<u32>>) -> Self {
        let mut places = vec![(u32::MAX, 0); matrix.columns()];
        for (block, unknowns) in (0..).zip(&blocks) {
            (0..).zip(unknowns).for_each(|(local, &i)| places[i as usize] = (block, local));
        }
        let (count, pool) = (blocks.len(), Pool::<Vec<bool>>::default());
        let factor = |block: usize| {
            let unknowns = blocks[block].clone();
            let neighbours = pool.with(|seen| neighbours(matrix, &unknowns, &places, seen, count));
            (BandedBlock::new(matrix, block as u32, unknowns, &places), neighbours)
        };
        let (factored, graph): (Vec<_>, Vec<_>) = map_indices(count, factor).into_iter().unzip();
        let mut colours: Vec<Vec<BandedBlock>> = Vec::new();
        for (block, colour) in factored.into_iter().zip(colour_greedily(&graph)) {
            colours.resize_with(colours.len().max(colour + 1), Vec::new);
            colours[colour].push(block);
        }
        Self { colours }
    }

    /// One sweep from a zero guess.
    pub fn start(&self, matrix: &Csr, b: &[f64]) -> Vec<f64> {
        let mut x = vec![0.0; b.len()];
        for (index, colour) in self.colours.iter().enumerate() {
            relax(
                colour,
                &mut x,
                |i, x| if index == 0 { b[i] } else { b[i] - matrix.row(i).dot(x) },
            );
        }
        x
    }

    /// One sweep on `x`, through the colours in the opposite order to [`start`](Self::start).
    pub fn finish(&self, matrix: &Csr, b: &[f64], x: &mut [f64]) {
        for colour in self.colours.iter().rev() {
            relax(colour, x, |i, x| b[i] - matrix.row(i).dot(x));
        }
    }
}

fn relax(colour: &[BandedBlock], x: &mut [f64], residual: impl Fn(usize, &[f64]) -> f64 + Sync) {
    let correct = |block: &BandedBlock| {
        let mut local: Vec<f64> = block.unknowns.iter().map(|&i| residual(i as usize, x)).collect();
        block.solve_in_place(&mut local);
        local
    };
    let corrections: Vec<Vec<f64>> = colour.par_iter().map(correct).collect();
    for (block, correction) in colour.iter().zip(corrections) {
        block.unknowns.iter().zip(correction).for_each(|(&i, change)| x[i as usize] += change);
    }
}

fn neighbours(
    matrix: &Csr,
    unknowns: &[u32],
    places: &[(u32, u32)],
    seen: &mut Vec<bool>,
    blocks: usize,
) -> Vec<usize> {
    seen.resize(blocks, false);
    let mut found = Vec::new();
    for &column in unknowns.iter().flat_map(|&i| matrix.row(i as usize).columns) {
        let block = places[column as usize].0 as usize;
        if seen.get(block) == Some(&false) {
            seen[block] = true;
            found.push(block);
        }
    }
    found.iter().for_each(|&block| seen[block] = false);
    found
}

fn colour_greedily(graph: &[Vec<usize>]) -> Vec<usize> {
    let mut colours: Vec<usize> = Vec::with_capacity(graph.len());
    for neighbours in graph {
        let taken: Vec<usize> =
            neighbours.iter().filter_map(|&n| colours.get(n).copied()).collect();
        colours.push((0..).find(|colour| !taken.contains(colour)).unwrap_or_default());
    }
    colours
}

/// The LU factors of one diagonal block, row by row over `2 × reach + 1` diagonals.
struct BandedBlock {
    unknowns: Vec<u32>,
    reach: usize,
    band: Vec<f64>,
}

impl BandedBlock {
    fn new(matrix: &Csr, block: u32, unknowns: Vec<u32>, places: &[(u32, u32)]) -> Self {
        let mut entries = Vec::new();
        for (i, &row) in unknowns.iter().enumerate() {
            let own = matrix.row(row as usize).iter().filter(|&(j, _)| places[j].0 == block);
            entries.extend(own.map(|(j, value)| (i, places[j].1 as usize, value)));
        }
        let reach = entries.iter().map(|&(i, j, _)| i.abs_diff(j)).max().unwrap_or(0);
        let width = 2 * reach + 1;
        let mut band = vec![0.0; unknowns.len() * width];
        entries.into_iter().for_each(|(i, j, value)| band[i * width + reach + j - i] = value);
        vectorised(
            #[inline(always)]
            || {
                for k in 0..unknowns.len() {
                    let (above, below) = band.split_at_mut((k + 1) * width);
                    let pivot_row = &mut above[k * width + reach..];
                    pivot_row[0] = pivot_row[0].recip();
                    for (offset, row) in (1..=reach).zip(below.chunks_exact_mut(width)) {
                        let row = &mut row[reach - offset..];
                        row[0] *= pivot_row[0];
                        let factor = -row[0];
                        short_axpy(&mut row[1..], factor, &pivot_row[1..]);
                    }
                }
            },
        );
        Self { unknowns, reach, band }
    }

    fn solve_in_place(&self, x: &mut [f64]) {
        let (reach, rows) = (self.reach, self.band.chunks_exact(2 * self.reach + 1));
        vectorised(
            #[inline(always)]
            || {
                for (i, row) in rows.clone().enumerate() {
                    let count = reach.min(i);
                    x[i] -= short_dot(&row[reach - count..reach], &x[i - count..i]);
                }
                for (i, row) in rows.enumerate().rev() {
                    let count = reach.min(x.len() - 1 - i);
                    x[i] = (x[i] - short_dot(&row[reach + 1..][..count], &x[i + 1..])) * row[reach];
                }
            },
        );
    }
}
