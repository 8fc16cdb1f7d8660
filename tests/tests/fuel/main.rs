//! Station-keeping by separate burns: the laws, the error models and campaigns.

mod burns;
mod errors;
mod hooks;
mod inputs;
mod laws;
mod limits;
mod operations;
mod radiometric;
mod requirement;
mod sunlight;

use std::sync::mpsc::{Sender, channel};

use halokeep::plant::ImpulseKind;
use halokeep::study::record::{Probe, Sink, View};
use halokeep::study::{Record, RunSeed, Study};
use ivp::prelude::{FirstOrderSystem, Ivp, Method};
use nalgebra::{Matrix6, Vector3, Vector6};

/// Rows only where something happens, which makes a run cheaper.
const FEW_ROWS: &str = "simulation.record_interval_s=1e9";

/// The three-body equations in km and seconds, written out afresh, under a constant push.
#[derive(Clone, Copy)]
struct ThreeBody {
    mu: f64,
    length_km: f64,
    time_s: f64,
    push_km_s2: Vector3<f64>,
}

impl ThreeBody {
    fn of(record: &Record) -> Self {
        let system = record.summary.system.unwrap();
        Self {
            mu: system.mu,
            length_km: system.length_km,
            time_s: system.time_s,
            push_km_s2: Vector3::zeros(),
        }
    }

    fn moon_km(&self) -> Vector3<f64> {
        Vector3::x() * (1.0 - self.mu) * self.length_km
    }

    fn fly(&self, state: &Vector6<f64>, span_s: f64) -> Vector6<f64> {
        let solution = Ivp::first_order(self, 0.0, span_s, state.as_slice())
            .method(Method::DOP853)
            .rtol(1e-13)
            .atol(1e-13)
            .solve()
            .unwrap();
        Vector6::from_column_slice(solution.y.last().unwrap())
    }
}

impl FirstOrderSystem for ThreeBody {
    fn derivative(&self, _: f64, y: &[f64], rate: &mut [f64]) {
        let [r, v] = [0, 3].map(|start| Vector3::from_column_slice(&y[start..start + 3]));
        let n = Vector3::z() / self.time_s;
        let mut acceleration = self.push_km_s2 - 2.0 * n.cross(&v) - n.cross(&n.cross(&r));
        for (x, fraction) in [(-self.mu, 1.0 - self.mu), (1.0 - self.mu, self.mu)] {
            let offset = r - Vector3::x() * x * self.length_km;
            let gm = fraction * self.length_km.powi(3) / self.time_s.powi(2);
            acceleration -= offset * gm / offset.norm().powi(3);
        }
        rate[..3].copy_from_slice(v.as_slice());
        rate[3..].copy_from_slice(acceleration.as_slice());
    }
}

/// The truth and the computer at one opportunity.
struct Decision {
    truth: Vector6<f64>,
    fix: Vector6<f64>,
    estimate: Vector6<f64>,
    covariance: Matrix6<f64>,
    commanded_m_s: Vector3<f64>,
}

struct Watcher(Sender<(f64, Decision)>);

impl Probe for Watcher {
    fn observe(&mut self, view: &View<'_>) {
        let (truth, estimate) = (view.plant.truth(), view.computer.estimate());
        if let Some(burn) = view.computer.commands().burn {
            let decision = Decision {
                truth: truth.orbit.to_vector(),
                fix: view.readings.direct.orbit.unwrap().to_vector(),
                estimate: estimate.orbit.unwrap().to_vector(),
                covariance: estimate.orbit_covariance,
                commanded_m_s: burn.delta_v_m_s,
            };
            self.0.send((truth.t_s, decision)).unwrap();
        }
    }
}

#[derive(Default)]
struct Jumps(Vec<(f64, ImpulseKind, Vector3<f64>)>);

impl Sink for Jumps {
    fn impulse(&mut self, t_s: f64, kind: ImpulseKind, jump: &Vector3<f64>) -> std::io::Result<()> {
        self.0.push((t_s, kind, *jump));
        Ok(())
    }
}

/// One run, with all that was decided and done in it.
struct Flight {
    record: Record,
    decisions: Vec<(f64, Decision)>,
    jumps: Jumps,
}

impl Flight {
    fn new(study: &Study, run: u64) -> Self {
        let (sender, receiver) = channel();
        let mut rig = study.rig(RunSeed { seed: 7, run }).unwrap();
        rig.probes.push(Box::new(Watcher(sender)));
        let mut jumps = Jumps::default();
        let record = study.fly(rig, &mut jumps).unwrap();
        assert_eq!(record.summary.reason, None);
        Self {
            record,
            decisions: receiver.try_iter().collect(),
            jumps,
        }
    }

    fn of(name: &str, changes: &[&str]) -> Self {
        Self::new(&halokeep_tests::study(name, changes), 0)
    }

    /// Each burn that was asked for, and what the thrusters made of it.
    fn burns(&self) -> impl Iterator<Item = (Vector3<f64>, Option<Vector3<f64>>)> {
        let asked = self.decisions.iter();
        asked
            .filter(|(_, decision)| decision.commanded_m_s != Vector3::zeros())
            .map(|(t_s, decision)| {
                let mut jumps = self.jumps.0.iter();
                let made = jumps.find(|jump| (jump.0, jump.1) == (*t_s, ImpulseKind::Burn));
                (decision.commanded_m_s, made.map(|jump| jump.2))
            })
    }

    fn delta_v_m_s(&self) -> f64 {
        self.record.summary.delta_v_m_s.unwrap()
    }
}
