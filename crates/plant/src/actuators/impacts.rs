//! Micrometeoroid impacts, as jumps or as rectangular pulses.

use halokeep_bus::{Commands, Event, EventKind, Events, SAME_INSTANT_S};
use nalgebra::Vector3;

use crate::{Device, Impulse, ImpulseKind, Loads, Truth};

/// What one particle hands to the vehicle, in body axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Impact {
    /// When it strikes.
    pub t_s: f64,
    /// Linear momentum.
    pub linear_ns: Vector3<f64>,
    /// Angular momentum about the centre of mass.
    pub angular_nms: Vector3<f64>,
}

/// A list of impacts.
#[derive(Debug)]
pub struct Impacts {
    list: Vec<Impact>,
    pulse_s: f64,
    begun: usize,
    ended: usize,
}

impl Impacts {
    /// Each is spread over `pulse_s`, or is a jump if that is too short to resolve.
    pub fn new(mut list: Vec<Impact>, pulse_s: f64) -> Self {
        list.sort_by(|a, b| a.t_s.total_cmp(&b.t_s));
        Self {
            list,
            pulse_s: if pulse_s > 10.0 * SAME_INSTANT_S {
                pulse_s
            } else {
                0.0
            },
            begun: 0,
            ended: 0,
        }
    }

    /// Those that have struck so far, in order.
    pub fn struck(&self) -> &[Impact] {
        &self.list[..self.begun]
    }
}

impl Device for Impacts {
    fn next_change_s(&self, t_s: f64) -> f64 {
        let pending = &self.list[self.ended..];
        let first_after = |delay_s: f64| {
            let mut times = pending.iter().map(|impact| impact.t_s + delay_s);
            times.find(|&edge_s| edge_s > t_s).unwrap_or(f64::INFINITY)
        };
        first_after(0.0).min(first_after(self.pulse_s))
    }

    fn act(&mut self, truth: &Truth, _: &Commands, _: f64, loads: &mut Loads, events: &mut Events) {
        let now_s = truth.t_s + SAME_INSTANT_S;
        while let Some(impact) = self
            .list
            .get(self.begun)
            .filter(|impact| impact.t_s <= now_s)
        {
            self.begun += 1;
            events.push(
                Event::new(EventKind::Impact, "struck with").with(impact.linear_ns.norm(), "N·s"),
            );
            if self.pulse_s == 0.0 {
                loads.impulses.push(Impulse {
                    kind: ImpulseKind::Impact,
                    delta_v_m_s: truth.model_from_body * impact.linear_ns / truth.mass_kg,
                    angular_body_nms: impact.angular_nms,
                });
            }
        }
        while self.ended < self.begun && self.list[self.ended].t_s + self.pulse_s <= now_s {
            self.ended += 1;
        }
        for impact in &self.list[self.ended..self.begun] {
            loads.force_body_n += impact.linear_ns / self.pulse_s;
            loads.torque_body_nm += impact.angular_nms / self.pulse_s;
        }
    }
}
