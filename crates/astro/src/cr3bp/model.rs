//! The three-body problem as a [`Gravity`] model, in km and seconds.

use std::f64::consts::TAU;

use nalgebra::{Matrix3x6, Matrix6, Vector3};

use super::{Cr3bp, FlowError, Primary, SynodicState};
use crate::{ASTRONOMICAL_UNIT_KM, Body, Gravity, OrbitState, PropagationError};

const SIDEREAL_YEAR_S: f64 = 365.256_363 * 86_400.0;

impl Cr3bp {
    /// A nondimensional state in km and km/s.
    pub fn orbit_state(&self, state: &SynodicState) -> OrbitState {
        OrbitState {
            position_km: state.position() * self.length_km(),
            velocity_km_s: state.velocity() * self.speed_km_s(),
        }
    }

    /// The nondimensional value of a state in km and km/s.
    pub fn synodic_state(&self, state: &OrbitState) -> SynodicState {
        let (r, v) = (
            state.position_km / self.length_km(),
            state.velocity_km_s / self.speed_km_s(),
        );
        SynodicState::from([r.x, r.y, r.z, v.x, v.y, v.z])
    }

    fn body(&self, body: Primary) -> Body {
        Body {
            name: self.name(body),
            position_km: self.position_of(body) * self.length_km(),
            gm_km3_s2: self.mass_of(body) * self.length_km() * self.speed_km_s().powi(2),
            radius_km: self.radius_km(body),
        }
    }

    fn ended(&self, from_s: f64, error: &FlowError) -> PropagationError {
        match *error {
            FlowError::Collision { name, time, .. } => PropagationError::Collision {
                body: name,
                t_s: from_s + self.seconds(time),
            },
            FlowError::TooManySteps { time } => PropagationError::Stalled {
                t_s: from_s + self.seconds(time),
            },
            FlowError::NotFinite => PropagationError::Stalled { t_s: from_s },
        }
    }
}

impl Gravity for Cr3bp {
    fn acceleration_km_s2(&self, _t_s: f64, state: &OrbitState) -> Vector3<f64> {
        let (r, v, n) = (
            &state.position_km,
            &state.velocity_km_s,
            self.frame_rate_rad_s(),
        );
        Vector3::new(n * (n * r.x + 2.0 * v.y), n * (n * r.y - 2.0 * v.x), 0.0)
            + self.body(Primary::Larger).acceleration_km_s2(r)
            + self.body(Primary::Smaller).acceleration_km_s2(r)
    }

    fn acceleration_jacobian(&self, _t_s: f64, state: &OrbitState) -> Matrix3x6<f64> {
        let n = self.frame_rate_rad_s();
        let jacobian = self.derivative_jacobian(&self.synodic_state(state));
        Matrix3x6::from_fn(|row, column| {
            jacobian[(row + 3, column)] * if column < 3 { n * n } else { n }
        })
    }

    fn primary(&self, _t_s: f64) -> Body {
        self.body(Primary::Larger)
    }

    fn secondary(&self, _t_s: f64) -> Option<Body> {
        Some(self.body(Primary::Smaller))
    }

    /// Unless it is the larger primary, the Sun only gives light: it starts 1 au along +x and
    /// circles the barycentre once a year, in the primaries' plane.
    fn sun_position_km(&self, t_s: f64) -> Vector3<f64> {
        if self.name(Primary::Larger) == Self::sun_earth().name(Primary::Larger) {
            return self.primary(t_s).position_km;
        }
        let (sin, cos) = ((TAU / SIDEREAL_YEAR_S - self.frame_rate_rad_s()) * t_s).sin_cos();
        Vector3::new(cos, sin, 0.0) * ASTRONOMICAL_UNIT_KM
    }

    fn frame_rate_rad_s(&self) -> f64 {
        1.0 / self.time_s()
    }

    fn coast(
        &self,
        from_s: f64,
        state: &OrbitState,
        to_s: f64,
    ) -> Result<OrbitState, PropagationError> {
        let end = self
            .propagate(
                &self.synodic_state(state),
                self.canonical_time(to_s - from_s),
            )
            .map_err(|error| self.ended(from_s, &error))?;
        Ok(self.orbit_state(&end))
    }

    fn coast_with_stm(
        &self,
        from_s: f64,
        state: &OrbitState,
        to_s: f64,
    ) -> Result<(OrbitState, Matrix6<f64>), PropagationError> {
        let (end, mut stm) = self
            .propagate_with_stm(
                &self.synodic_state(state),
                self.canonical_time(to_s - from_s),
            )
            .map_err(|error| self.ended(from_s, &error))?;
        stm.fixed_view_mut::<3, 3>(0, 3).scale_mut(self.time_s());
        stm.fixed_view_mut::<3, 3>(3, 0).unscale_mut(self.time_s());
        Ok((self.orbit_state(&end), stm))
    }
}
