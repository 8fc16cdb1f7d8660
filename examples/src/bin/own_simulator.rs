//! Flies both controllers in a simulator that is not halokeep's: a few lines of Runge-Kutta in inertial axes.
//!
//! `cargo run --release -p halokeep-examples --bin own_simulator`

use std::error::Error;

use halokeep::astro::OrbitState;
use halokeep::astro::cr3bp::Cr3bp;
use halokeep::nalgebra::{SVector, UnitQuaternion, Vector3};
use halokeep::study::scenario::{Inertia, OrbitSettings, VehicleSettings};
use halokeep::study::standalone::{FuelController, InertialCourse, TrackingController};

const MASS_KG: f64 = 1000.0;
const INERTIA_KG_M2: f64 = 400.0;
const STEP_S: f64 = 300.0;

/// Position (km) and velocity (km/s) about the Moon.
type State = SVector<f64, 6>;

/// The Earth circles the Moon, and pulls on it too.
fn rate(t_s: f64, state: &State, push_km_s2: &Vector3<f64>) -> State {
    let system = Cr3bp::earth_moon();
    let gm_km3_s2 = system.length_km().powi(3) / system.time_s().powi(2);
    let (sin, cos) = (t_s / system.time_s()).sin_cos();
    let earth_km = Vector3::new(-cos, -sin, 0.0) * system.length_km();
    let pull = |toward_km: Vector3<f64>| toward_km * (gm_km3_s2 / toward_km.norm().powi(3));
    let a = pull(-state.xyz()) * system.mu()
        + (pull(earth_km - state.xyz()) - pull(earth_km)) * (1.0 - system.mu())
        + push_km_s2;
    State::new(state[3], state[4], state[5], a.x, a.y, a.z)
}

fn advance(t_s: f64, state: &State, step_s: f64, push_km_s2: &Vector3<f64>) -> State {
    let slope = |part: f64, last: &State| {
        rate(
            t_s + part * step_s,
            &(state + last * (part * step_s)),
            push_km_s2,
        )
    };
    let k1 = slope(0.0, &State::zeros());
    let k2 = slope(0.5, &k1);
    let k3 = slope(0.5, &k2);
    state + (k1 + (k2 + k3) * 2.0 + slope(1.0, &k3)) * (step_s / 6.0)
}

fn halo() -> (OrbitSettings, VehicleSettings) {
    let (mut orbit, mut vehicle) = (OrbitSettings::default(), VehicleSettings::default());
    orbit.period = Some(2.8);
    (vehicle.mass_kg, vehicle.max_thrust_n) = (MASS_KG, Some(0.1));
    (orbit, vehicle)
}

fn start(course: &InertialCourse) -> Result<State, Box<dyn Error>> {
    Ok(course.reference(0.0)?.to_vector() + State::new(30.0, -20.0, 10.0, 0.0, 0.0, 0.0))
}

fn error_km(course: &InertialCourse, t_s: f64, state: &State) -> Result<f64, Box<dyn Error>> {
    Ok((state.xyz() - course.reference(t_s)?.position_km).norm())
}

/// The error after eight revolutions of separate burns, each multiplied by `efficiency`.
fn by_burns(efficiency: f64) -> Result<f64, Box<dyn Error>> {
    let (orbit, vehicle) = halo();
    let mut mpc = FuelController::new(orbit, vehicle, 8.0)?;
    let course = mpc.course().clone();
    let (mut t_s, mut state) = (0.0, start(&course)?);
    while t_s < 8.0 * course.period_s() {
        let burn = mpc.step(t_s, &OrbitState::from_vector(&state))?;
        let burnt = OrbitState::from_vector(&state).kicked(&(burn.delta_v_m_s * efficiency));
        let step_s = STEP_S.min(mpc.next_step_s() - t_s);
        state = advance(t_s, &burnt.to_vector(), step_s, &Vector3::zeros());
        t_s += step_s;
    }
    error_km(&course, t_s, &state)
}

/// The errors in km and degrees after a revolution of a sphere under force and torque.
fn by_tracking() -> Result<[f64; 2], Box<dyn Error>> {
    let (orbit, mut vehicle) = halo();
    vehicle.inertia_kg_m2 = Some(Inertia::Principal([INERTIA_KG_M2; 3]));
    vehicle.max_torque_nm = Some(1e-3);
    let mut mpc = TrackingController::new(orbit, vehicle, 1.0)?;
    let course = mpc.course().clone();
    let (mut t_s, mut state) = (0.0, start(&course)?);
    let (mut attitude, mut rate_rad_s) = (UnitQuaternion::new(Vector3::y()), Vector3::zeros());
    while t_s < course.period_s() {
        let orbit = OrbitState::from_vector(&state);
        let wrench = mpc.step(t_s, &orbit, &attitude, &rate_rad_s)?;
        let gain_rad_s = wrench.torque_body_nm * (STEP_S / INERTIA_KG_M2);
        let half_turn = UnitQuaternion::new((rate_rad_s + gain_rad_s * 0.5) * (0.5 * STEP_S));
        let push_km_s2 = attitude * half_turn * wrench.force_body_n * (1e-3 / MASS_KG);
        state = advance(t_s, &state, STEP_S, &push_km_s2);
        (attitude, rate_rad_s) = (attitude * half_turn * half_turn, rate_rad_s + gain_rad_s);
        t_s += STEP_S;
    }
    let off_rad = attitude.angle_to(&course.attitude(t_s)?.inertial_from_body);
    Ok([error_km(&course, t_s, &state)?, off_rad.to_degrees()])
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "by burns: {:.1} km off after eight revolutions",
        by_burns(1.0)?
    );
    println!("with no thrust: {:.0} km", by_burns(0.0)?);
    let [off_km, off_deg] = by_tracking()?;
    println!("by force and torque: {off_km:.3} km and {off_deg:.4}° after one");
    Ok(())
}

#[test]
fn burns_hold_an_orbit_that_is_lost_without_them() {
    assert!(by_burns(1.0).unwrap() < 100.0);
    assert!(by_burns(0.0).unwrap() > 10_000.0);
}

#[test]
fn force_and_torque_bring_the_vehicle_in() {
    let [off_km, off_deg] = by_tracking().unwrap();
    assert!(off_km < 0.1 && off_deg < 0.01, "{off_km} km, {off_deg}°");
}
