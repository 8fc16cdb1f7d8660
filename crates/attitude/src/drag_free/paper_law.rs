//! The paper's recovery controllers: a PD for the attitude and three PIDs for the test masses.

use halokeep_bus::actuators::DragFreeVehicle;
use nalgebra::Vector3;

use super::{AttitudeSensor, Navigation};

/// K₁ and K₂ of eq. 7.
const ATTITUDE_GAIN: Vector3<f64> = Vector3::new(800.0, 800.0, 1000.0);
/// N of eq. 8.
const RATE_FILTER_PER_S: f64 = 4.0;
/// N of eq. 9.
const PID_FILTER_PER_S: f64 = 18.0;
const THRUSTER_PERIOD_S: f64 = 0.1;

/// The filtered derivative of eq. 8.
#[derive(Clone, Debug, Default)]
struct Derivative {
    last: Option<Vector3<f64>>,
    rate: Vector3<f64>,
}

impl Derivative {
    fn step(&mut self, value: Vector3<f64>, filter_per_s: f64, step_s: f64) -> Vector3<f64> {
        let change = value - self.last.replace(value).unwrap_or(value);
        // ω̂(k) = N (θ(k) − θ(k − 1)) + (1 − N τ) ω̂(k − 1)
        self.rate = change * filter_per_s + self.rate * (1.0 - filter_per_s * step_s);
        self.rate
    }
}

/// P + I τ/(z − 1) + D N/(1 + N τ/(z − 1)), which stops integrating while it is saturated.
#[derive(Clone, Debug, Default)]
struct Pid {
    derivative: Derivative,
    integral: Vector3<f64>,
}

impl Pid {
    fn step(
        &mut self,
        [p, i, d]: [Vector3<f64>; 3],
        error: Vector3<f64>,
        limit: f64,
        step_s: f64,
    ) -> Vector3<f64> {
        let rate = self.derivative.step(error, PID_FILTER_PER_S, step_s);
        let output = p.component_mul(&error) + self.integral + d.component_mul(&rate);
        for axis in 0..3 {
            if output[axis].abs() < limit {
                self.integral[axis] += i[axis] * error[axis] * step_s;
            }
        }
        output
    }
}

#[derive(Clone, Debug, Default)]
struct TestMassLoops {
    thrusters: Pid,
    electrodes: Pid,
    sum_m: Vector3<f64>,
    samples: f64,
    force_n: Vector3<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct PaperLaw {
    step_s: f64,
    attitude_rate: Derivative,
    loops: TestMassLoops,
}

impl PaperLaw {
    pub fn new(step_s: f64) -> Self {
        Self {
            step_s,
            attitude_rate: Derivative::default(),
            loops: TestMassLoops::default(),
        }
    }

    /// M = −K₁ θ − K₂ ω̂ (eq. 7)
    pub fn torque_nm(&mut self, navigation: &Navigation) -> Vector3<f64> {
        // Raw star tracker noise, through these gains, would keep the thrusters saturated at random.
        let angle = match navigation.sensor {
            AttitudeSensor::StarTracker => navigation.attitude.value,
            _ => navigation.attitude.measured,
        };
        let rate = self
            .attitude_rate
            .step(angle, RATE_FILTER_PER_S, self.step_s);
        -ATTITUDE_GAIN.component_mul(&(angle + rate))
    }

    /// The thrusters' force, and the electrodes' on the first mass. The second's PID is its negative.
    pub fn forces_n(
        &mut self,
        vehicle: &DragFreeVehicle,
        navigation: &Navigation,
    ) -> (Vector3<f64>, Vector3<f64>) {
        let [first, second] = navigation.test_masses.map(|mass| mass.measured);
        let loops = &mut self.loops;
        loops.sum_m += (first + second) * 0.5;
        loops.samples += 1.0;
        // As many whole samples as fit in the period: a longer one would make the filter unstable.
        if (loops.samples + 0.999) * self.step_s > THRUSTER_PERIOD_S {
            // This loop is well damped only if N multiplies D, which eq. 9 omits.
            let gains = [
                Vector3::new(200.0, 200.0, 195.0),
                Vector3::new(2.94, 2.94, 2.54),
                Vector3::new(3847.0, 3847.0, 3330.0),
            ];
            let (mean_m, period_s) = (loops.sum_m / loops.samples, loops.samples * self.step_s);
            loops.force_n = loops
                .thrusters
                .step(gains, mean_m, vehicle.max_force_n, period_s);
            (loops.sum_m, loops.samples) = (Vector3::zeros(), 0.0);
        }
        // This one is stable only as eq. 9 is printed.
        let gains = [-200.0, -2.0, -3500.0 / PID_FILTER_PER_S].map(Vector3::repeat);
        let limit_n = vehicle.max_electrode_force_n(true);
        // The housings' swing comes back with the attitude. Saturated electrodes that chased it would
        // resonate with it, and ring for minutes after.
        let swing_m = navigation
            .attitude
            .value
            .cross(&(vehicle.housings_m[0] - vehicle.housings_m[1]));
        let differential_n = loops.electrodes.step(
            gains,
            (first - second + swing_m) * 0.5,
            limit_n,
            self.step_s,
        );
        (loops.force_n, differential_n)
    }

    /// The next recovery starts afresh.
    pub fn release_test_masses(&mut self) {
        self.loops = TestMassLoops::default();
    }
}
