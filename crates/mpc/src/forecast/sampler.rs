//! Carries many runs' disturbances and navigation errors through one event after another.

use std::collections::VecDeque;

use nalgebra::{Matrix6, Matrix6x3, RowVector6, SMatrix, SVector, Vector3, Vector6};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::filter::{Coast, Filter, Square, State, pressure_sigmas};
use super::{Measurement, StatedErrors};

/// This many of the first runs come in mirrored pairs, so that their mean error is exact.
pub(crate) const MIRRORED: usize = 256;

/// What befalls one run at one node, in the caller's units.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Draw {
    /// What has been added to the error since the node before.
    pub disturbance: Vector6<f64>,
    /// The truth less the estimate, if the node is a decision.
    pub navigation: Vector6<f64>,
    /// Standard normal errors of a burn: along it, and for its tilt.
    pub execution: [f32; 4],
    pub is_missed: bool,
}

/// What is alike in every run at a decision.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Knowledge {
    /// How much of an error in the last decision's burn the estimate has not yet caught up with.
    pub lag: Matrix6x3<f64>,
    /// The covariance that the filter holds.
    pub covariance: Matrix6<f64>,
}

pub(super) struct Sampler<'a> {
    errors: &'a StatedErrors,
    random: ChaCha8Rng,
    filter: Option<Filter>,
    /// Each run's disturbance since the last node, with its errors of solar pressure.
    truth: Vec<State>,
    /// The truth less the estimate. Three more entries feel no noise, and trace a unit error of the last burn.
    unknown: Vec<State>,
    /// The same for each decision whose data are already cut off.
    pending: VecDeque<Vec<State>>,
}

impl<'a> Sampler<'a> {
    pub fn new(errors: &'a StatedErrors, runs: usize) -> Self {
        let mut sampler = Self {
            errors,
            // A run's streams are keyed in another way, so none shares a draw with the design.
            random: ChaCha8Rng::seed_from_u64(0),
            filter: None,
            truth: vec![errors.initial.fixed_resize(0.0); runs],
            unknown: [
                vec![errors.initial.fixed_resize(0.0); runs],
                vec![State::zeros(); 3],
            ]
            .concat(),
            pending: VecDeque::new(),
        };
        let mut spread: Square = errors.insertion.fixed_resize(0.0);
        let pressure = errors
            .pressure
            .map(|(_, errors)| errors)
            .unwrap_or_default();
        for (row, sigma) in (6..).zip(&pressure_sigmas(&pressure)) {
            spread[(row, row)] = sigma * sigma;
        }
        sampler.scatter(&spread);
        sampler
    }

    fn normals<const N: usize>(&mut self) -> Vec<SVector<f64, N>> {
        let mut all: Vec<SVector<f64, N>> = Vec::with_capacity(self.truth.len());
        for run in 0..self.truth.len() {
            all.push(match run % 2 == 1 && run < MIRRORED {
                true => -all[run - 1],
                false => SVector::from_fn(|_, _| self.random.sample(StandardNormal)),
            });
        }
        all
    }

    /// Every copy of the state feels what moves the truth.
    fn copies(&mut self) -> impl Iterator<Item = &mut Vec<State>> {
        [&mut self.truth, &mut self.unknown]
            .into_iter()
            .chain(&mut self.pending)
    }

    fn add(&mut self, pushes: &[State]) {
        for copy in self.copies() {
            copy.iter_mut()
                .zip(pushes)
                .for_each(|(state, push)| *state += push);
        }
    }

    fn scatter(&mut self, covariance: &Square) {
        if covariance.amax() > 0.0 {
            let root = square_root(covariance);
            let pushes: Vec<State> = self.normals().iter().map(|normal| root * normal).collect();
            self.add(&pushes);
        }
    }

    pub fn coast(&mut self, coast: &Coast) {
        self.copies()
            .flatten()
            .for_each(|state| *state = coast.transition * *state);
        self.scatter(&coast.noise);
        self.filter
            .iter_mut()
            .for_each(|filter| filter.predict(coast));
    }

    pub fn kick(&mut self, mean_m_s: &Vector3<f64>) {
        let variance_m2_s2 = self.errors.kick_variance_m2_s2;
        let as_state = |kick_m_s: Vector3<f64>| {
            (kick_m_s * 1e-3)
                .insert_fixed_rows::<3>(0, 0.0)
                .fixed_resize(0.0)
        };
        let normals = self.normals::<4>();
        // It is Gaussian in length and uniform in direction, which has a longer tail than a Gaussian vector.
        let pushes = normals.iter().map(|normal| {
            let length_m_s = normal.w.abs() * (3.0 * variance_m2_s2).sqrt();
            as_state(normal.xyz().normalize() * length_m_s)
        });
        self.add(&pushes.collect::<Vec<State>>());
        self.truth
            .iter_mut()
            .for_each(|state| *state += as_state(*mean_m_s));
        self.filter
            .iter_mut()
            .for_each(|filter| filter.widen(variance_m2_s2));
    }

    pub fn measure(&mut self, measurement: &Measurement) {
        match measurement {
            Measurement::Fix(sigmas) if self.filter.is_some() => {
                self.blend(&Matrix6::identity(), sigmas)
            }
            Measurement::Fix(sigmas) | Measurement::Restart(sigmas) => {
                self.filter = Some(Filter::new(self.errors, sigmas));
                let normals = self.normals::<6>();
                self.unknown.fill(State::zeros());
                for ((unknown, truth), normal) in
                    self.unknown.iter_mut().zip(&self.truth).zip(normals)
                {
                    *unknown = *truth;
                    unknown
                        .fixed_rows_mut::<6>(0)
                        .copy_from(&normal.component_mul(sigmas));
                }
            }
            Measurement::TwoWay(partials, sigmas) => self.blend(partials, sigmas),
        }
    }

    fn blend<const M: usize>(&mut self, partials: &SMatrix<f64, M, 6>, sigmas: &SVector<f64, M>) {
        let normals = self.normals::<M>();
        let Some(filter) = &mut self.filter else {
            return;
        };
        for (index, &sigma) in sigmas.iter().enumerate() {
            let row: RowVector6<f64> = partials.row(index).into();
            let gain = filter.update(&row, sigma);
            let noises = normals
                .iter()
                .map(|normal| sigma * normal[index])
                .chain([0.0; 3]);
            for (unknown, noise) in self.unknown.iter_mut().zip(noises) {
                *unknown -= gain * (row.tr_dot(&unknown.fixed_rows::<6>(0)) + noise);
            }
        }
    }

    /// Later measurements are not used for the next decision that has no cut-off yet.
    pub fn cut_off(&mut self) {
        self.pending.push_back(self.unknown.clone());
    }

    pub fn node(&mut self, decides: bool, unit: &Vector6<f64>) -> (Vec<Draw>, Knowledge) {
        let (scaled, runs) = (
            |state: &State| state.fixed_rows::<6>(0).component_div(unit),
            self.truth.len(),
        );
        let mut draws = vec![Draw::default(); runs];
        for (draw, truth) in draws.iter_mut().zip(&mut self.truth) {
            draw.disturbance = scaled(truth);
            truth.fixed_rows_mut::<6>(0).fill(0.0);
        }
        let Some(unknown) = decides.then(|| self.pending.pop_front()).flatten() else {
            return (draws, Knowledge::default());
        };
        for ((draw, unknown), normal) in draws.iter_mut().zip(&unknown).zip(self.normals::<4>()) {
            draw.navigation = scaled(unknown);
            draw.execution = normal.cast().into();
            draw.is_missed = self.random.random::<f64>() < self.errors.missed_burn_probability;
        }
        for copy in self.copies().skip(1) {
            copy[runs..].copy_from_slice(&[3, 4, 5].map(|axis| State::ith(axis, unit[axis])));
        }
        let covariance = self
            .filter
            .as_ref()
            .map(Filter::covariance)
            .unwrap_or_default();
        let knowledge = Knowledge {
            lag: Matrix6x3::from_columns(&[0, 1, 2].map(|axis| scaled(&unknown[runs + axis]))),
            covariance: covariance.component_div(&(unit * unit.transpose())),
        };
        let fixed_m_s = self.errors.execution.fixed_m_s;
        self.filter
            .iter_mut()
            .for_each(|filter| filter.widen(fixed_m_s * fixed_m_s));
        (draws, knowledge)
    }
}

/// Cholesky's factor of a covariance that may be singular.
fn square_root(covariance: &Square) -> Square {
    let (mut rest, mut root) = (*covariance, Square::zeros());
    for k in 0..10 {
        if rest[(k, k)] > 1e-10 * covariance[(k, k)] {
            let column = rest.column(k) / rest[(k, k)].sqrt();
            rest -= column * column.transpose();
            root.set_column(k, &column);
        }
    }
    root
}
