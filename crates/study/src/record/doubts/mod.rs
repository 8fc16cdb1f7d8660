//! Finds the reasons not to trust a run. `docs/warnings.md` states each test.

mod attitude;
pub(super) mod bound;
mod navigation;
mod reference;
mod saturation;
mod setup;
mod stopwatch;

use halokeep_bus::EventKind;
use halokeep_flight::Computer;
use halokeep_flight::aods::AodsNavigator;
use halokeep_flight::navigation::DirectNavigator;

use super::{Summary, View, Warning};
use crate::Study;
use crate::assemble::flight::Design;
use attitude::Attitude;
use navigation::Navigation;
use saturation::Saturation;
use stopwatch::{Stopwatch, span};

/// A loop with a fixed rate is judged once in this many steps. A prime falls in step with no sensor.
const STRIDE: u64 = 13;
/// A state that lasts less than this fraction of a run is a transient.
const LASTING: f64 = 0.1;

pub(super) struct Doubts<'a> {
    study: &'a Study,
    warnings: Vec<Warning>,
    steps: u64,
    navigation: Navigation,
    attitude: Attitude<'a>,
    saturation: Saturation<'a>,
    safe_mode: Stopwatch,
    lowest_km: f64,
}

impl<'a> Doubts<'a> {
    pub fn new(study: &'a Study, computer: &Computer) -> Self {
        let mut warnings = study.warnings();
        // A user's own part may read keys that ours would not.
        let own_law = matches!(study.design, Design::Idle) && computer.controller().is_some();
        let own_navigator = computer.block::<DirectNavigator>().is_none()
            && computer.block::<AodsNavigator>().is_none();
        if own_law || own_navigator {
            warnings.retain(|warning| warning.kind != setup::IGNORED);
        }
        Self {
            study,
            warnings,
            steps: 0,
            navigation: Navigation::new(study),
            attitude: Attitude::new(study),
            saturation: Saturation::new(study),
            safe_mode: Stopwatch::default(),
            lowest_km: f64::INFINITY,
        }
    }

    pub fn observe(&mut self, view: &View<'_>) {
        let (scenario, truth) = (self.study.scenario(), view.plant.truth());
        let is_capped = |event: &halokeep_bus::Event| event.kind == EventKind::Saturation;
        self.saturation.capped_burns += u64::from(view.events.iter().any(is_capped));
        self.navigation.observe_orbit(view);
        self.steps += 1;
        if scenario.simulation.rate_hz.is_some() && self.steps % STRIDE != 1 {
            return;
        }
        self.navigation.observe_attitude(view);
        self.attitude.observe(view);
        self.saturation.observe(view);
        self.safe_mode
            .note(truth.t_s, view.computer.health().safe_mode);
        if scenario.sensing.gives_orbit() {
            let height_km = truth.orbit.position_km.norm() - halokeep_astro::earth::RADIUS_KM;
            self.lowest_km = self.lowest_km.min(height_km);
        }
    }

    pub fn finish(&mut self, view: &View<'_>, summary: &Summary) -> Vec<Warning> {
        let (mut warnings, end_s) = (std::mem::take(&mut self.warnings), summary.duration_s);
        let mut add = |kind, details: Vec<String>| {
            warnings.extend(details.into_iter().map(|detail| Warning::new(kind, detail)));
        };
        let lowest_km = self.lowest_km;
        let low = (lowest_km < 100.0).then(|| format!("the vehicle fell to {lowest_km:.0} km, and the atmosphere is modelled from 100 km up"));
        add(setup::OUT_OF_RANGE, Vec::from_iter(low));
        add("solver-failures", Vec::from_iter(failed_solves(summary)));
        add("control-saturated", self.saturation.finish(view));
        add("navigation-inconsistent", self.navigation.finish(summary));
        add("attitude-lost", self.attitude.finish(end_s));
        self.safe_mode.note(end_s, false);
        let safe_s = self.safe_mode.total_s;
        let safe = (safe_s > LASTING * end_s && safe_s > self.attitude.patience_s).then(|| {
            format!(
                "the vehicle was in safe mode for {} of {}, first after {}",
                span(safe_s),
                span(end_s),
                span(self.safe_mode.first_s)
            )
        });
        add("safe-mode", Vec::from_iter(safe));
        add(
            setup::MISSED,
            [bound::missed, passed_rate_limit]
                .iter()
                .filter_map(|missed| missed(self.study, summary))
                .collect(),
        );
        warnings
    }
}

fn failed_solves(summary: &Summary) -> Option<String> {
    let counts = summary.solver.filter(|counts| counts.failures > 0)?;
    Some(format!(
        "{} of {} solves gave no plan, so the vehicle flew an older plan or none",
        counts.failures, counts.solves
    ))
}

/// A plan keeps to the limit, but the engine's own torque can throw a light vehicle past it.
fn passed_rate_limit(study: &Study, summary: &Summary) -> Option<String> {
    let scenario = study.scenario();
    let rate_deg_s = summary.figures.get("engine")?["max_rate_deg_s"].as_f64()?;
    let loop_deg_s = scenario.control.attitude_control.as_ref()?.max_rate_deg_s;
    let limit_deg_s = scenario
        .engine
        .as_ref()?
        .max_rate_deg_s
        .min(loop_deg_s.unwrap_or(f64::INFINITY));
    (rate_deg_s > 1.5 * limit_deg_s).then(|| format!("in a manoeuvre the vehicle turned at {rate_deg_s:.4} °/s, past the {limit_deg_s} of max_rate_deg_s"))
}
