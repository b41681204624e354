//! Runs one stage of a program on a block of points, one loop per instruction.

use pulp::{Arch, Simd, WithSimd};

use super::operation::{Binary, Unary};
use super::program::{Action, Operand, Stage};

/// Points per block: enough to hide the decoding, few enough for the first-level cache.
pub(super) const BLOCK: usize = 256;

/// One value for each point of a block.
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Register(pub [f64; BLOCK]);

/// Runs `stage` on the first `length` entries of its registers.
pub(super) fn run(stage: &Stage, registers: &mut [Register], length: usize) {
    if !stage.instructions.is_empty() {
        Arch::new().dispatch(Run { stage, registers, length });
    }
}

struct Run<'a> {
    stage: &'a Stage,
    registers: &'a mut [Register],
    length: usize,
}

// Everything below is inlined into this call, and so compiled once per instruction set.
impl WithSimd for Run<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for instruction in &self.stage.instructions {
            let (before, rest) = self.registers.split_at_mut(instruction.target);
            let (target, after) = rest.split_first_mut().expect("the target is a register");
            let sources = Sources { before, after };
            let out = &mut target.0[..self.length];
            match instruction.action {
                Action::Unary(operation, a) => unary(operation, sources.get(a), out),
                Action::Binary(operation, a, b) => binary(operation, &sources, a, b, out),
                Action::IntegerPower(a, power) => integer_power(sources.get(a), power, out),
                Action::Table(ref table, a) => table.evaluate(sources.get(a), out),
            }
        }
    }
}

/// The registers on both sides of the one that is being written.
struct Sources<'a> {
    before: &'a [Register],
    after: &'a [Register],
}

impl Sources<'_> {
    #[inline(always)]
    fn get(&self, register: usize) -> &[f64] {
        match self.before.get(register) {
            Some(found) => &found.0,
            None => &self.after[register - self.before.len() - 1].0,
        }
    }
}

/// Gives each operation that vectorises a loop of its own; the rest call the maths library.
#[inline(always)]
fn unary(operation: Unary, a: &[f64], out: &mut [f64]) {
    match operation {
        Unary::Neg => unary_loop(Unary::Neg, a, out),
        Unary::Exp => unary_loop(Unary::Exp, a, out),
        Unary::Sqrt => unary_loop(Unary::Sqrt, a, out),
        Unary::Abs => unary_loop(Unary::Abs, a, out),
        Unary::Sign => unary_loop(Unary::Sign, a, out),
        Unary::Step => unary_loop(Unary::Step, a, out),
        Unary::Floor => unary_loop(Unary::Floor, a, out),
        _ => unary_loop(operation, a, out),
    }
}

#[inline(always)]
fn unary_loop(operation: Unary, a: &[f64], out: &mut [f64]) {
    for (out, &a) in out.iter_mut().zip(a) {
        *out = operation.apply(a);
    }
}

#[inline(always)]
fn binary(operation: Binary, sources: &Sources, a: Operand, b: Operand, out: &mut [f64]) {
    match operation {
        Binary::Add => binary_loop(Binary::Add, sources, a, b, out),
        Binary::Sub => binary_loop(Binary::Sub, sources, a, b, out),
        Binary::Mul => binary_loop(Binary::Mul, sources, a, b, out),
        Binary::Div => binary_loop(Binary::Div, sources, a, b, out),
        Binary::Min => binary_loop(Binary::Min, sources, a, b, out),
        Binary::Max => binary_loop(Binary::Max, sources, a, b, out),
        Binary::Pow | Binary::Atan2 => binary_loop(operation, sources, a, b, out),
    }
}

#[inline(always)]
fn binary_loop(operation: Binary, sources: &Sources, a: Operand, b: Operand, out: &mut [f64]) {
    match (a, b) {
        (Operand::Register(a), Operand::Register(b)) => {
            for ((out, &a), &b) in out.iter_mut().zip(sources.get(a)).zip(sources.get(b)) {
                *out = operation.apply(a, b);
            }
        }
        (Operand::Register(a), Operand::Constant(b)) => {
            for (out, &a) in out.iter_mut().zip(sources.get(a)) {
                *out = operation.apply(a, b);
            }
        }
        (Operand::Constant(a), Operand::Register(b)) => {
            for (out, &b) in out.iter_mut().zip(sources.get(b)) {
                *out = operation.apply(a, b);
            }
        }
        (Operand::Constant(a), Operand::Constant(b)) => out.fill(operation.apply(a, b)),
    }
}

/// Squares and multiplies along the bits of `power`, from the highest.
#[inline(always)]
fn integer_power(base: &[f64], power: i32, out: &mut [f64]) {
    if power == 2 {
        for (out, &base) in out.iter_mut().zip(base) {
            *out = base * base;
        }
        return;
    }
    out.copy_from_slice(&base[..out.len()]);
    let size = power.unsigned_abs();
    for bit in (0..size.ilog2()).rev() {
        let is_set = (size >> bit) & 1 == 1;
        for (out, &base) in out.iter_mut().zip(base) {
            *out = *out * *out * if is_set { base } else { 1.0 };
        }
    }
    if power < 0 {
        for out in out {
            *out = 1.0 / *out;
        }
    }
}
