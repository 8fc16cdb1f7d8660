//! Flight near the Earth, in J2000.

use nalgebra::{Matrix3, Matrix3x6, Rotation3, Vector3};

use super::{Eop, GM_KM3_S2, Orientation, RADIUS_KM, ROTATION_RAD_S, atmosphere, light};
use crate::time::Epoch;
use crate::{Body, Gravity, OrbitState};

const EARTH: Body = Body {
    name: "Earth",
    position_km: Vector3::new(0.0, 0.0, 0.0),
    gm_km3_s2: GM_KM3_S2,
    radius_km: RADIUS_KM,
};

/// J₂, J₃ and J₄ (EGM96).
const ZONALS: [f64; 3] = [1.082_626_68e-3, -2.532_656_49e-6, -1.619_621_59e-6];

/// The Earth's zonal gravity about its true pole, and the drag of air that turns with it.
#[derive(Clone, Copy, Debug)]
pub struct EarthOrbit {
    epoch: Epoch,
    pole: Vector3<f64>,
    zonals: usize,
    drag_m2_kg: f64,
}

impl EarthOrbit {
    /// J₂ alone, for a run that starts at `epoch`.
    pub fn new(epoch: Epoch) -> Self {
        let pole = Orientation::at(epoch, &Eop::default()).pole();
        Self {
            epoch,
            pole,
            zonals: 1,
            drag_m2_kg: 0.0,
        }
    }

    /// Adds drag, for a vehicle with this drag coefficient times area over mass.
    #[must_use]
    pub fn with_drag(self, drag_m2_kg: f64) -> Self {
        Self { drag_m2_kg, ..self }
    }

    /// Keeps the zonal terms up to a degree: none below 2, and at most J₄.
    #[must_use]
    pub fn with_zonal_degree(self, degree: usize) -> Self {
        Self {
            zonals: degree.saturating_sub(1).min(ZONALS.len()),
            ..self
        }
    }

    /// Calls `term` with n, GM Jₙ Rⁿ/rⁿ⁺², and the first and second derivatives of Pₙ and Pₙ₊₁.
    #[inline]
    fn each_zonal(
        &self,
        radius_km: f64,
        u: f64,
        mut term: impl FnMut(f64, f64, [f64; 2], [f64; 2]),
    ) {
        let s = u * u;
        let first = [
            3.0 * u,
            7.5 * s - 1.5,
            (17.5 * s - 7.5) * u,
            (39.375 * s - 26.25) * s + 1.875,
        ];
        let second = [3.0, 15.0 * u, 52.5 * s - 7.5, (157.5 * s - 52.5) * u];
        let ratio = RADIUS_KM / radius_km;
        let mut scale = GM_KM3_S2 / (radius_km * radius_km) * ratio;
        for (k, zonal) in ZONALS[..self.zonals].iter().enumerate() {
            scale *= ratio;
            term(
                k as f64 + 2.0,
                scale * zonal,
                [first[k], first[k + 1]],
                [second[k], second[k + 1]],
            );
        }
    }

    /// The velocity through the air, ½ ρ C_d A/m per km, and the scale height.
    #[inline]
    fn air(&self, state: &OrbitState, radius_km: f64) -> (Vector3<f64>, f64, f64) {
        let (density_kg_m3, scale_km) = atmosphere::band(radius_km - RADIUS_KM);
        let wind_km_s = self.pole.cross(&state.position_km) * ROTATION_RAD_S;
        (
            state.velocity_km_s - wind_km_s,
            500.0 * density_kg_m3 * self.drag_m2_kg,
            scale_km,
        )
    }
}

impl Gravity for EarthOrbit {
    fn acceleration_km_s2(&self, _t_s: f64, state: &OrbitState) -> Vector3<f64> {
        let radius_km = state.position_km.norm();
        let up = state.position_km / radius_km;
        let mut acceleration = up * (-GM_KM3_S2 / (radius_km * radius_km));
        // aₙ = GM Jₙ Rⁿ/rⁿ⁺² (P′ₙ₊₁ r̂ − P′ₙ p̂)
        self.each_zonal(radius_km, up.dot(&self.pole), |_, scale, first, _| {
            acceleration += (up * first[1] - self.pole * first[0]) * scale;
        });
        if self.drag_m2_kg > 0.0 {
            let (speed, factor, _) = self.air(state, radius_km);
            acceleration -= speed * (factor * speed.norm());
        }
        acceleration
    }

    fn acceleration_jacobian(&self, _t_s: f64, state: &OrbitState) -> Matrix3x6<f64> {
        let radius_km = state.position_km.norm();
        let up = state.position_km / radius_km;
        let level = Matrix3::identity() - up * up.transpose();
        let north = level * self.pole;
        let mut by_position = EARTH.gradient_per_s2(&state.position_km);
        self.each_zonal(radius_km, up.dot(&self.pole), |n, scale, first, second| {
            let fading = (up * first[1] - self.pole * first[0]) * up.transpose() * (n + 2.0);
            let tilting = (up * second[1] - self.pole * second[0]) * north.transpose();
            by_position += (level * first[1] + tilting - fading) * (scale / radius_km);
        });
        let mut jacobian = Matrix3x6::zeros();
        let (speed, factor, scale_km) = self.air(state, radius_km);
        if let Some(along) = speed.try_normalize(0.0) {
            let by_speed =
                (Matrix3::identity() + along * along.transpose()) * (-factor * speed.norm());
            by_position += speed * up.transpose() * (factor * speed.norm() / scale_km)
                - by_speed * self.pole.cross_matrix() * ROTATION_RAD_S;
            jacobian.fixed_columns_mut::<3>(3).copy_from(&by_speed);
        }
        jacobian.fixed_columns_mut::<3>(0).copy_from(&by_position);
        jacobian
    }

    fn primary(&self, _t_s: f64) -> Body {
        EARTH
    }

    fn secondary(&self, _t_s: f64) -> Option<Body> {
        None
    }

    fn sun_position_km(&self, t_s: f64) -> Vector3<f64> {
        light::sun_position_km(self.epoch + t_s)
    }
}

/// The classical elements of an ellipse about the Earth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Kepler {
    /// Semi-major axis.
    pub semi_major_axis_km: f64,
    /// Eccentricity, below 1.
    pub eccentricity: f64,
    /// Inclination.
    pub inclination_rad: f64,
    /// Right ascension of the ascending node.
    pub node_rad: f64,
    /// Argument of perigee.
    pub perigee_rad: f64,
    /// True anomaly.
    pub true_anomaly_rad: f64,
}

impl Kepler {
    /// The ellipse through a state.
    pub fn of(state: &OrbitState) -> Self {
        let (r, v) = (state.position_km, state.velocity_km_s);
        let momentum = r.cross(&v);
        let to_perigee = v.cross(&momentum) / GM_KM3_S2 - r.normalize();
        let node_rad = momentum.x.atan2(-momentum.y);
        let node = Vector3::new(node_rad.cos(), node_rad.sin(), 0.0);
        let beyond = momentum.normalize().cross(&node);
        let from_node = |to: &Vector3<f64>| to.dot(&beyond).atan2(to.dot(&node));
        Self {
            semi_major_axis_km: 1.0 / (2.0 / r.norm() - v.norm_squared() / GM_KM3_S2),
            eccentricity: to_perigee.norm(),
            inclination_rad: momentum.xy().norm().atan2(momentum.z),
            node_rad,
            perigee_rad: from_node(&to_perigee),
            true_anomaly_rad: from_node(&r) - from_node(&to_perigee),
        }
    }

    /// Position and velocity.
    pub fn state(&self) -> OrbitState {
        let (e, (sin, cos)) = (self.eccentricity, self.true_anomaly_rad.sin_cos());
        let parameter_km = self.semi_major_axis_km * (1.0 - e * e);
        let turn = Rotation3::from_euler_angles(self.inclination_rad, 0.0, self.node_rad)
            * Rotation3::from_euler_angles(0.0, 0.0, self.perigee_rad);
        OrbitState {
            position_km: turn * Vector3::new(cos, sin, 0.0) * (parameter_km / (1.0 + e * cos)),
            velocity_km_s: turn
                * Vector3::new(-sin, e + cos, 0.0)
                * (GM_KM3_S2 / parameter_km).sqrt(),
        }
    }
}
