//! The stiffness matrix, which has a dense block for each floor and is eliminated from the roof down.
//!
//! Each block is inverted, without pivoting. Against a banded factor that halves the memory, and a
//! solution is then products with no chain of dependent steps. Pivots may be negative.

use aligned_vec::{AVec, avec};
use pulp::Simd;

use super::member::Tangent;
use super::unrolled::{each, unrolled};
use super::{Grid, MOST_BAYS};
use crate::simd::Vector;

const LARGEST: usize = 2 * (MOST_BAYS + 1) + 1;

/// The place of an entry in a lower triangle that is stored row by row.
#[inline(always)]
fn at(row: usize, column: usize) -> usize {
    row * (row + 1) / 2 + column
}

/// What a storey adds to the matrix.
pub struct Storey<'a, S: Simd> {
    /// Its columns, and then its beams.
    pub members: &'a [Tangent<S>],
    /// Of each column.
    pub axial: &'a [Vector<S>],
    /// The sum of its springs' slopes.
    pub shear: Vector<S>,
    /// On the diagonal, for each unknown of the floor above it.
    pub tethers: &'a [Vector<S>],
}

/// A floor, and the storey below it.
#[derive(Clone)]
struct Block<S: Simd> {
    /// Minus the inverse of the floor's block, once the floors above are eliminated.
    inverse: AVec<Vector<S>>,
    /// The block C between this floor and the one below is a diagonal, and the sway's row and
    /// column, which reach the rotations alone. They are stored in that order.
    coupling: AVec<Vector<S>>,
    /// What this storey and all above it add to the block of the floor below.
    passed_down: AVec<Vector<S>>,
}

pub struct Matrix<S: Simd> {
    lines: usize,
    blocks: Vec<Block<S>>,
}

impl<S: Simd> Matrix<S> {
    pub fn new(grid: Grid, zero: Vector<S>) -> Self {
        let (triangle, coupling) =
            (avec![zero; at(grid.size(), 0)], avec![zero; 4 * grid.lines + 1]);
        let block = Block { inverse: triangle.clone(), coupling, passed_down: triangle };
        Self { lines: grid.lines, blocks: vec![block; grid.storeys] }
    }

    /// Renews the block above a storey. Those higher up must be up to date.
    #[inline(always)]
    pub fn factor(&mut self, index: usize, storey: &Storey<S>) {
        let ([.., block], above) = self.blocks.split_at_mut(index + 1) else { return };
        match above.first() {
            Some(above) => block.inverse.copy_from_slice(&above.passed_down),
            None => block.inverse.fill(storey.shear.like(0.0)),
        }
        let lines = self.lines;
        unrolled!(lines, {
            block.assemble(lines, storey);
            invert(&mut block.inverse, 2 * lines + 1);
            if index > 0 {
                block.pass_down(lines, storey);
            }
        });
    }

    /// Turns the forces that hold the unknowns at zero into the displacements once they are let go.
    /// The ground's come first, and are ignored.
    #[inline(always)]
    pub fn solve(&self, values: &mut [Vector<S>]) {
        let (lines, zero) = (self.lines, values[0].like(0.0));
        unrolled!(lines, {
            let size = 2 * lines + 1;
            let mut scratch = [zero; LARGEST];
            let scratch = &mut scratch[..size];
            for (index, block) in self.blocks.iter().enumerate().rev() {
                let (below, own) = values[index * size..][..2 * size].split_at_mut(size);
                scratch.copy_from_slice(own);
                let inverse = &block.inverse[..at(size, 0)];
                each!(i < size, { own[i] = row_times(inverse, i, scratch) });
                if index == 0 {
                    break;
                }
                let (diagonal, row, column) = block.coupling(lines);
                couple(diagonal, column, row, own, scratch);
                for (force, &more) in below.iter_mut().zip(&*scratch) {
                    *force += more;
                }
            }
            values[..size].fill(zero);
            for (index, block) in self.blocks.iter().enumerate().skip(1) {
                let (below, own) = values[index * size..][..2 * size].split_at_mut(size);
                let (diagonal, row, column) = block.coupling(lines);
                couple(diagonal, row, column, below, scratch);
                let inverse = &block.inverse[..at(size, 0)];
                each!(i < size, { own[i] += row_times(inverse, i, scratch) });
            }
        });
    }
}

type Parts<'a, S> = (&'a [Vector<S>], &'a [Vector<S>], &'a [Vector<S>]);

impl<S: Simd> Block<S> {
    #[inline(always)]
    fn coupling(&self, lines: usize) -> Parts<'_, S> {
        let (diagonal, rest) = self.coupling[..4 * lines + 1].split_at(2 * lines + 1);
        (diagonal, &rest[..lines], &rest[lines..])
    }

    /// Adds the storey's part of the floor's block, and sets the coupling.
    #[inline(always)]
    fn assemble(&mut self, lines: usize, storey: &Storey<S>) {
        let (sway, zero) = (2 * lines, storey.shear.like(0.0));
        let block = &mut self.inverse[..at(sway + 1, 0)];
        let coupling = &mut self.coupling[..4 * lines + 1];
        let (columns, beams) = storey.members[..sway.saturating_sub(1)].split_at(lines);
        let (axial, mut shear) = (&storey.axial[..lines], storey.shear);
        for (line, column) in columns.iter().enumerate() {
            block[at(line, line)] += column.k22;
            block[at(lines + line, lines + line)] += axial[line];
            block[at(sway, line)] += column.k2w;
            shear += column.kww;
            coupling[line] = column.k12;
            coupling[lines + line] = zero - axial[line];
            coupling[sway + 1 + line] = column.k1w;
            coupling[sway + 1 + lines + line] = zero - column.k2w;
        }
        block[at(sway, sway)] += shear;
        coupling[sway] = zero - shear;
        for (bay, beam) in beams.iter().enumerate() {
            let (left, right) = (lines + bay, lines + bay + 1);
            block[at(bay, bay)] += beam.k11;
            block[at(bay + 1, bay)] += beam.k12;
            block[at(bay + 1, bay + 1)] += beam.k22;
            block[at(left, bay)] += beam.k1w;
            block[at(left, bay + 1)] += beam.k2w;
            block[at(left, left)] += beam.kww;
            block[at(right, bay)] -= beam.k1w;
            block[at(right, bay + 1)] -= beam.k2w;
            block[at(right, left)] -= beam.kww;
            block[at(right, right)] += beam.kww;
        }
        for (i, &tether) in storey.tethers[..=sway].iter().enumerate() {
            block[at(i, i)] += tether;
        }
    }

    /// Cᵀ G C for the negated inverse G, and the storey's own part of the block below.
    #[inline(always)]
    fn pass_down(&mut self, lines: usize, storey: &Storey<S>) {
        let (sway, zero) = (2 * lines, storey.shear.like(0.0));
        let (diagonal, rest) = self.coupling[..4 * lines + 1].split_at(sway + 1);
        let (row, column) = rest.split_at(lines);
        let inverse = &self.inverse[..at(sway + 1, 0)];
        let below = &mut self.passed_down[..at(sway + 1, 0)];
        let (corner, mut scratch) = (inverse[at(sway, sway)], [[zero; LARGEST]; 2]);
        let [mixed, last] = &mut scratch;
        each!(i < sway, {
            mixed[i] = diagonal[i] * inverse[at(sway, i)];
            let whole = if i < lines { mixed[i] + row[i] * corner } else { mixed[i] };
            for j in 0..i + 1 {
                let mut entry = diagonal[i] * diagonal[j] * inverse[at(i, j)];
                if j < lines {
                    entry += whole * row[j];
                }
                if i < lines {
                    entry += row[i] * mixed[j];
                }
                below[at(i, j)] = entry;
            }
        });
        // G times the sway's column of C, and then Cᵀ times that.
        each!(i < diagonal.len(), {
            last[i] = inverse[at(sway, i)] * diagonal[sway];
            for (j, &entry) in column.iter().enumerate() {
                last[i] += inverse[at(i.max(j), i.min(j))] * entry;
            }
        });
        couple(diagonal, column, row, &last[..=sway], &mut below[at(sway, 0)..]);
        for line in 0..lines {
            below[at(line, line)] += storey.members[line].k11;
            below[at(lines + line, lines + line)] -= diagonal[lines + line];
            below[at(sway, line)] -= row[line];
        }
        below[at(sway, sway)] -= diagonal[sway];
    }
}

/// The product of a coupling and `values`. Exchanging `row` and `column` transposes it.
#[inline(always)]
fn couple<S: Simd>(
    diagonal: &[Vector<S>],
    row: &[Vector<S>],
    column: &[Vector<S>],
    values: &[Vector<S>],
    product: &mut [Vector<S>],
) {
    let sway = diagonal.len() - 1;
    for i in 0..sway + 1 {
        product[i] = diagonal[i] * values[i];
    }
    for i in 0..row.len() {
        product[i] += column[i] * values[sway];
        product[sway] += row[i] * values[i];
    }
}

/// A row of a symmetric matrix times `values`. Whole rows keep the sums out of memory.
#[inline(always)]
fn row_times<S: Simd>(matrix: &[Vector<S>], row: usize, values: &[Vector<S>]) -> Vector<S> {
    let mut sum = matrix[at(row, row)] * values[row];
    for j in 0..row {
        sum += matrix[at(row, j)] * values[j];
    }
    for j in row + 1..values.len() {
        sum += matrix[at(j, row)] * values[j];
    }
    sum
}

/// Replaces a symmetric matrix by minus its inverse, with the sweep operator.
///
/// Each sweep pivots on the first unknown and moves it to the last place. So all sweeps have the
/// same indices, which the compiler works out once, and the last restores the order.
#[inline(always)]
fn invert<S: Simd>(matrix: &mut [Vector<S>], size: usize) {
    let (zero, matrix, last) = (matrix[0].like(0.0), &mut matrix[..at(size, 0)], size - 1);
    let mut column = [zero; LARGEST];
    for _ in 0..size {
        let inverse = zero.like(1.0) / matrix[0];
        for i in 0..last {
            column[i] = matrix[at(i + 1, 0)];
            let scaled = column[i] * inverse;
            for j in 0..i + 1 {
                matrix[at(i, j)] = matrix[at(i + 1, j + 1)] - scaled * column[j];
            }
        }
        for j in 0..last {
            matrix[at(last, j)] = column[j] * inverse;
        }
        matrix[at(last, last)] = zero - inverse;
    }
}
