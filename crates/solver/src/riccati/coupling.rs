//! The sparse map G from states and inputs to the cones of one dimension.

use std::ops::Range;

use super::jordan::Point;
use super::lanes::{LANES, Lanes};

/// Where one state or input lies in the horizon's vectors and in its Hessian.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub vector: usize,
    pub hessian: usize,
}

/// A nonzero of G. Its row counts through the lanes, then the dimensions, then the batches.
#[derive(Clone, Copy, Debug)]
struct Entry {
    row: u32,
    column: u32,
    value: f64,
}

/// A nonzero of one cone's Gᵀ G.
#[derive(Clone, Copy, Debug)]
struct Square {
    hessian: u32,
    cone: u32,
    value: f64,
}

/// The square of the Hessian that one cone's rank-one part touches.
#[derive(Clone, Debug)]
struct Patch {
    columns: Range<usize>,
    /// Its first entry in the Hessian, and the distance from one of its columns to the next.
    corner: usize,
    stride: usize,
    entries: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Coupling<const D: usize> {
    entries: Vec<Entry>,
    squares: Vec<Square>,
    patches: Vec<Patch>,
    /// Scratch for one cone's Gᵀ w.
    direction: Vec<f64>,
}

impl<const D: usize> Coupling<D> {
    pub fn clear(&mut self) {
        self.entries.clear();
        self.squares.clear();
        self.patches.clear();
    }

    /// Adds the next cone, from the columns of its rows of G: the head if D = 1, else the tail.
    pub fn push<const R: usize, const N: usize>(&mut self, columns: &[[f64; R]; N], place: Place) {
        let cone = self.patches.len();
        let first_row = (cone / LANES * D + usize::from(D > 1)) * LANES + cone % LANES;
        let start = self.entries.len();
        let mut span = N..0;
        let mut rows_used = [0_u8; N];
        for (j, column) in columns.iter().enumerate() {
            for (i, &value) in column
                .iter()
                .enumerate()
                .filter(|(_, value)| **value != 0.0)
            {
                let (row, column) = ((first_row + i * LANES) as u32, (place.vector + j) as u32);
                self.entries.push(Entry { row, column, value });
                rows_used[j] |= 1 << i;
                span = span.start.min(j)..j + 1;
            }
        }
        span.start = span.start.min(span.end);
        for j in span.clone() {
            for i in span.clone().filter(|&i| rows_used[i] & rows_used[j] != 0) {
                self.squares.push(Square {
                    hessian: (place.hessian + j * N + i) as u32,
                    cone: cone as u32,
                    value: columns[i].iter().zip(&columns[j]).map(|(a, b)| a * b).sum(),
                });
            }
        }
        self.direction.resize(self.direction.len().max(N), 0.0);
        self.patches.push(Patch {
            columns: place.vector + span.start..place.vector + span.end,
            corner: place.hessian + span.start * (N + 1),
            stride: N,
            entries: start..self.entries.len(),
        });
    }

    /// image ← G v
    #[inline(always)]
    pub fn apply(&self, v: &[f64], image: &mut [Point<D>]) {
        let image = image.as_flattened_mut();
        image.fill(Lanes::ZERO);
        for entry in &self.entries {
            let row = entry.row as usize;
            image[row / LANES].0[row % LANES] += entry.value * v[entry.column as usize];
        }
    }

    /// v ← v − Gᵀ z
    #[inline(always)]
    pub fn subtract_transposed(&self, z: &[Point<D>], v: &mut [f64]) {
        for entry in &self.entries {
            v[entry.column as usize] -= entry.times(z);
        }
    }

    /// Adds a Gᵀ G + b (Gᵀ w)(Gᵀ w)ᵀ for each cone, where `coefficients` gives its (a, b).
    #[inline(always)]
    pub fn add_hessian(
        &mut self,
        w: &[Point<D>],
        coefficients: impl Fn(usize) -> (f64, f64),
        hessian: &mut [f64],
    ) {
        for square in &self.squares {
            hessian[square.hessian as usize] += coefficients(square.cone as usize).0 * square.value;
        }
        if D == 1 {
            return;
        }
        for (cone, patch) in self.patches.iter().enumerate() {
            let direction = &mut self.direction[..patch.columns.len()];
            direction.fill(0.0);
            for entry in &self.entries[patch.entries.clone()] {
                direction[entry.column as usize - patch.columns.start] += entry.times(w);
            }
            let radial = coefficients(cone).1;
            for (j, along) in direction.iter().enumerate() {
                let column = &mut hessian[patch.corner + j * patch.stride..];
                for (value, across) in column.iter_mut().zip(&*direction) {
                    *value += radial * along * across;
                }
            }
        }
    }
}

impl Entry {
    #[inline(always)]
    fn times<const D: usize>(&self, z: &[Point<D>]) -> f64 {
        let row = self.row as usize;
        self.value * z.as_flattened()[row / LANES].0[row % LANES]
    }
}
