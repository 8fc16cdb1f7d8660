//! Shooting with the period as an unknown, for orbits of any symmetry or none.
//!
//! It counts no crossings, so it follows families along which loops come and go. Without a mirror,
//! half a period forward must meet half a period backward. The Jacobi constant makes one of those
//! six equations redundant, so each step is a least-squares solution of known rank.

use std::f64::consts::TAU;

use halokeep_astro::cr3bp::{CanonicalTime, Cr3bp, SynodicState};
use nalgebra::{DMatrix, DVector, SVector, Vector6};

use crate::shooting::Mirror;
use crate::{OrbitError, PeriodicOrbit};

/// A state, and then the period scaled to a length.
pub(crate) type Coordinates = SVector<f64, 7>;
pub(crate) const PERIOD: usize = 6;

/// The conditions for an orbit to close.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Closure {
    /// Point masses, so that iterates may pass through a surface.
    pub system: Cr3bp,
    /// The mirror that the state stays on, if any.
    pub mirror: Option<Mirror>,
    /// Whether z and vz stay zero.
    pub planar: bool,
    /// The size of the orbits' neighbourhood, against which steps are judged.
    pub scale: f64,
}

/// An equation's residual and gradient.
type Row = (f64, Coordinates);

impl Closure {
    pub fn coordinates(&self, state: &SynodicState, period: f64) -> Coordinates {
        self.masked(&state.0.push(period * self.scale / TAU))
    }

    pub fn orbit(&self, at: &Coordinates) -> PeriodicOrbit {
        PeriodicOrbit {
            system: self.system,
            state: SynodicState(at.fixed_rows::<6>(0).into()),
            period: CanonicalTime(at[PERIOD] * TAU / self.scale),
        }
    }

    fn is_free(&self, index: usize) -> bool {
        let on_mirror = |mirror: Mirror| index == PERIOD || mirror.free().contains(&index);
        !(self.planar && matches!(index, 2 | 5)) && self.mirror.is_none_or(on_mirror)
    }

    /// The same with zeros in the components that are held.
    pub fn masked(&self, at: &Coordinates) -> Coordinates {
        Coordinates::from_fn(|index, _| if self.is_free(index) { at[index] } else { 0.0 })
    }

    fn rows(&self, at: &Coordinates) -> Result<Vec<Row>, OrbitError> {
        let PeriodicOrbit { state, period, .. } = self.orbit(at);
        let leg = |fraction: f64| {
            let time = CanonicalTime(fraction * period.0);
            let (end, stm) = self.system.propagate_with_stm(&state, time)?;
            let mut gradients = stm.insert_column(PERIOD, 0.0);
            let rate = self.system.derivative(&end) * (fraction * TAU / self.scale);
            gradients.set_column(PERIOD, &rate);
            Ok::<_, OrbitError>((end.0, gradients))
        };
        let (mut residual, mut gradients) = leg(0.5)?;
        if self.mirror.is_none() {
            let backward = leg(-0.5)?;
            (residual, gradients) = (residual - backward.0, gradients - backward.1);
        }
        let counts = |row: &usize| self.mirror.is_none_or(|it| !it.free().contains(row));
        let row = |row: usize| (residual[row], gradients.row(row).transpose());
        Ok((0..6).filter(counts).map(row).collect())
    }

    /// Without a mirror to hold it, the state could slide along its orbit. This is that direction.
    pub fn slide(&self, at: &Coordinates) -> Option<Coordinates> {
        let rate = || self.system.derivative(&self.orbit(at).state);
        self.mirror.is_none().then(|| rate().normalize().push(0.0))
    }

    /// The gradients by the free components, and the indices of those.
    fn matrix(&self, rows: &[Row]) -> (DMatrix<f64>, Vec<usize>) {
        let free: Vec<usize> = (0..=PERIOD).filter(|&index| self.is_free(index)).collect();
        // Rows of zeros make the decomposition give every right singular vector.
        let matrix = DMatrix::from_fn(rows.len().max(free.len()), free.len(), |row, column| {
            rows.get(row).map_or(0.0, |row| row.1[free[column]])
        });
        (matrix, free)
    }

    /// The unit direction, across each of `normals`, in which an orbit stays closed.
    pub fn tangent(
        &self,
        at: &Coordinates,
        normals: &[Coordinates],
    ) -> Result<Coordinates, OrbitError> {
        let mut rows = self.rows(at)?;
        let across = normals.iter().copied().chain(self.slide(at));
        rows.extend(across.map(|normal| (0.0, normal)));
        let (matrix, free) = self.matrix(&rows);
        let directions = (matrix.try_svd(false, true, f64::EPSILON, 200))
            .and_then(|svd| svd.v_t)
            .ok_or(diverged(f64::INFINITY))?;
        Ok(spread(&free, directions.row(free.len() - 1).iter()))
    }

    /// The orbit near `guess` that differs from it only across each of `normals`.
    pub fn solve(
        &self,
        guess: &Coordinates,
        normals: &[Coordinates],
        iterations: usize,
    ) -> Result<Coordinates, OrbitError> {
        let (mut at, mut previous, mut residual) = (*guess, f64::INFINITY, f64::INFINITY);
        for _ in 0..iterations {
            let mut rows = self.rows(&at)?;
            residual = rows.iter().map(|row| row.0 * row.0).sum::<f64>().sqrt();
            rows.extend(normals.iter().map(|it| (it.dot(&(at - guess)), *it)));
            let Some(step) = self.step(&rows, normals.len()) else {
                break;
            };
            let size = step.norm();
            at += step * (0.2 * self.scale / size).min(1.0);
            // A period of zero solves the equations too.
            if !(1e-4..=200.0).contains(&self.orbit(&at).period.0) {
                break;
            }
            // A step that has stopped shrinking is rounding noise.
            let is_noise = size > 0.5 * previous && (size < 1e-9 || residual < 1e-12);
            if (size < 1e-11 * self.scale || is_noise) && residual < 1e-8 {
                return Ok(at);
            }
            previous = size;
        }
        Err(diverged(residual))
    }

    /// The least step that solves the linearised equations, of which the last `added` are not of closure.
    fn step(&self, rows: &[Row], added: usize) -> Option<Coordinates> {
        let (matrix, free) = self.matrix(rows);
        let right = DVector::from_fn(matrix.nrows(), |row, _| {
            rows.get(row).map_or(0.0, |it| -it.0)
        });
        let mut svd = matrix.try_svd(true, true, f64::EPSILON, 200)?;
        // Closure leaves the family's direction open, and without a mirror the slide too.
        let open = (1 + usize::from(self.mirror.is_none())).saturating_sub(added);
        (svd.singular_values.iter_mut().rev().take(open)).for_each(|value| *value = 0.0);
        let step = svd.solve(&right, 1e-13 * svd.singular_values[0]).ok()?;
        step.sum().is_finite().then(|| spread(&free, step.iter()))
    }
}

fn spread<'a>(indices: &[usize], values: impl Iterator<Item = &'a f64>) -> Coordinates {
    let mut all = Coordinates::zeros();
    for (&index, value) in indices.iter().zip(values) {
        all[index] = *value;
    }
    all
}

fn diverged(residual: f64) -> OrbitError {
    OrbitError::Diverged {
        residual,
        advice: "give more digits, or a better guess of the period",
    }
}

/// The derivative of the Jacobi constant by the state.
pub(crate) fn jacobi_gradient(system: &Cr3bp, state: &SynodicState) -> Vector6<f64> {
    let (rate, v) = (system.derivative(state), state.velocity());
    // ∇C = 2 (∇U, −v), with ∇U = r̈ + 2 ẑ × v
    let [ux, uy, uz] = [rate[3] - 2.0 * v.y, rate[4] + 2.0 * v.x, rate[5]];
    Vector6::new(ux, uy, uz, -v.x, -v.y, -v.z) * 2.0
}

/// The size of a state's neighbourhood: its distance from the smaller primary, from the Hill radius up to 1.
pub(crate) fn scale_at(system: &Cr3bp, state: &SynodicState) -> f64 {
    let distance = system.distance(state, halokeep_astro::cr3bp::Primary::Smaller);
    distance.clamp(hill_radius(system), 1.0)
}

pub(crate) fn hill_radius(system: &Cr3bp) -> f64 {
    (system.mu() / 3.0).cbrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradients_match_finite_differences() {
        let system = Cr3bp::earth_moon().point_masses();
        let closure = Closure {
            system,
            mirror: None,
            planar: false,
            scale: 0.5,
        };
        let at = closure.coordinates(&[0.5, 0.85, 0.1, 0.05, -0.02, 0.03].into(), 3.0);
        let rows = closure.rows(&at).unwrap();
        let jacobi = jacobi_gradient(&system, &closure.orbit(&at).state).push(0.0);
        for index in 0..=PERIOD {
            let ends = [1e-6, -1e-6].map(|step| at + Coordinates::ith(index, step));
            let [after, before] = ends.map(|end| closure.rows(&end).unwrap());
            for row in 0..6 {
                let slope = (after[row].0 - before[row].0) / 2e-6;
                assert!((slope - rows[row].1[index]).abs() < 1e-6);
            }
            let [after, before] =
                ends.map(|end| system.jacobi_constant(&closure.orbit(&end).state));
            assert!(((after - before) / 2e-6 - jacobi[index]).abs() < 1e-8);
        }
    }
}
