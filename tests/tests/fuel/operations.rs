//! Calendars, the smallest burn, allowed directions and the data cut-off.

use std::sync::Arc;

use halokeep::astro::OrbitState;
use halokeep::bus::Events;
use halokeep::mpc::burns::{BurnLaw, Grid};
use halokeep::plant::ImpulseKind;
use halokeep::study::campaign::{Campaign, Case};
use halokeep::study::record::{Outcome, Probe, View};
use halokeep::study::scenario::ControllerKind;
use halokeep::study::{RunSeed, Study};
use halokeep_tests::{fly, study, uncontrolled_km};
use nalgebra::{Vector3, Vector6};

use crate::{FEW_ROWS, Jumps};

const DAY_S: f64 = 86_400.0;
const EXACT: &str =
    "errors={insertion_3sigma_km=10,insertion_3sigma_m_s=0.03,desaturation_3sigma_m_s=0.01}";

/// The day, the size and the angle from the Sun of each burn.
pub fn burns(study: &Study, jumps: &Jumps) -> Vec<[f64; 3]> {
    let (gravity, path) = (&study.site().gravity, study.site().reference().unwrap());
    let burn = |&(t_s, _, jump): &(f64, ImpulseKind, Vector3<f64>)| {
        let to_sun_km = gravity.sun_position_km(t_s) - path.state_at(t_s).position_km;
        let jump = gravity.synodic_frame(t_s).model_from_synodic * jump;
        [
            t_s / DAY_S,
            jump.norm(),
            jump.angle(&to_sun_km).to_degrees(),
        ]
    };
    jumps
        .0
        .iter()
        .filter(|jump| jump.1 == ImpulseKind::Burn)
        .map(burn)
        .collect()
}

#[test]
fn every_law_keeps_to_the_calendar_the_cone_and_the_smallest_burn() {
    for model in ["orbit.model=cr3bp", "orbit.model=ephemeris"] {
        let mut changes = vec![
            model,
            FEW_ROWS,
            EXACT,
            "duration.days=90",
            "controller.solver=riccati",
            "controller.burns.interval_days=2.5",
            "controller.burns.first_day=1",
            "controller.burns.min_m_s=0.004",
            "controller.burns.sun_angle_deg=[70,150]",
        ];
        assert!(uncontrolled_km("halo", &changes) > 1e4);
        changes.push("controller.kind=none");
        let idle = study("halo", &changes);
        for law in ControllerKind::LAWS {
            let mut scenario = idle.scenario().clone();
            scenario.controller.kind = *law;
            let (study, mut jumps) = (idle.vary(scenario).unwrap(), Jumps::default());
            let record = study
                .fly(study.rig(study.seed()).unwrap(), &mut jumps)
                .unwrap();
            let (burns, error_km) = (
                burns(&study, &jumps),
                record.summary.apolune_error_km.unwrap().max,
            );
            assert!(
                error_km < 300.0 && burns.len() > 10,
                "{model} {law:?}: {error_km} km"
            );
            assert_eq!(record.summary.figures["burns"]["count"], burns.len());
            for [day, size_m_s, angle_deg] in &burns {
                assert!(((day - 1.0) / 2.5).fract().abs() < 1e-9 && *size_m_s >= 0.004);
                assert!(
                    (69.999..150.001).contains(angle_deg),
                    "{model} {law:?}: {angle_deg}"
                );
            }
            assert!(
                burns.iter().any(|burn| (burn[2] - 110.0).abs() > 39.99),
                "the cone never bound"
            );
        }
    }
}

#[test]
fn a_calendar_that_falls_on_the_phases_flies_as_they_do() {
    let common = ["duration.revolutions=8", "controller.kind=lqr", FEW_ROWS];
    let by_phase = study("nrho", &common);
    let days = by_phase.site().reference().unwrap().period_s() / DAY_S;
    let keys = [
        format!("controller.burns.interval_days={days}"),
        format!("controller.burns.first_day={}", 0.63 * days),
    ];
    let by_date = fly("nrho", &[&common[..], &[&keys[0], &keys[1]]].concat());
    // The calendar ends twelve revolutions after the run, so its gains are not quite the periodic ones.
    let spent =
        [by_phase.run(by_phase.seed()).unwrap(), by_date].map(|it| it.summary.delta_v_m_s.unwrap());
    assert!(
        spent[0] > 0.0 && (spent[1] / spent[0] - 1.0).abs() < 1e-2,
        "{spent:?}"
    );
}

#[test]
fn opportunities_may_be_revolutions_apart() {
    for law in ["mpc", "lqr"] {
        let changes = [
            "controller.burns.interval_days=13.1",
            "controller.burns.first_day=4.2",
            "duration.days=100",
            &format!("controller.kind={law}"),
        ];
        let summary = fly("nrho", &changes).summary;
        assert!(
            summary.apolune_error_km.unwrap().max < 500.0
                && uncontrolled_km("nrho", &changes) > 1e4
        );
    }
}

struct Sunward(Arc<Grid>);

impl BurnLaw for Sunward {
    fn grid(&self) -> &Arc<Grid> {
        &self.0
    }

    fn burn_m_s(&mut self, node: usize, state: &OrbitState, _: &mut Events) -> Vector3<f64> {
        let sun_km = self.0.course().gravity.sun_position_km(self.0.time_s(node));
        (sun_km - state.position_km).normalize() * 1e-3
    }
}

#[test]
fn a_users_law_is_kept_to_the_cone_too() {
    let study = study(
        "halo",
        &[
            "errors={}",
            "duration.days=12",
            "controller.burns.sun_angle_deg=[60,90]",
        ],
    );
    let (mut rig, mut jumps) = (study.rig(study.seed()).unwrap(), Jumps::default());
    study.install_burn_law(&mut rig, Sunward(study.grid().unwrap()));
    study.fly(rig, &mut jumps).unwrap();
    let burns = burns(&study, &jumps);
    assert!(
        !burns.is_empty() && burns.iter().all(|burn| (59.999..90.001).contains(&burn[2])),
        "{burns:?}"
    );
}

/// The estimate that each burn was designed from.
struct Designs(std::sync::mpsc::Sender<(Vector6<f64>, f64)>);

impl Probe for Designs {
    fn observe(&mut self, view: &View<'_>) {
        let estimate = view.computer.estimate();
        if view.computer.commands().burn.is_some() {
            let state = estimate.orbit.unwrap().to_vector();
            let error = state - view.plant.truth().orbit.to_vector();
            let nees = error.dot(&estimate.orbit_covariance.cholesky().unwrap().solve(&error));
            self.0.send((state, nees)).unwrap();
        }
    }
}

fn designs(study: &Study, run: u64) -> Vec<(Vector6<f64>, f64)> {
    let (sender, receiver) = std::sync::mpsc::channel();
    let mut rig = study.rig(RunSeed { seed: 3, run }).unwrap();
    rig.probes.push(Box::new(Designs(sender)));
    assert_eq!(
        study.fly(rig, &mut ()).unwrap().summary.outcome,
        Outcome::Completed
    );
    receiver.try_iter().collect()
}

#[test]
fn late_data_count_for_the_next_burn_and_not_for_this_one() {
    // The first burn is on day 4.1. The stations err from day 3.2 to day 4.
    let spoilt = "faults=[{component='ground-1',kind='bias',start_s=2.8e5,end_s=3.5e5},{component='ground-2',kind='bias',start_s=2.8e5,end_s=3.5e5},{component='ground-3',kind='bias',start_s=2.8e5,end_s=3.5e5}]";
    let flown = |cutoff: &str, faults: &str| {
        let changes = [
            "navigation.kind=radiometric",
            "navigation.radiometric.passes_per_week=21",
            "duration.revolutions=2",
            "fdi.enabled=false",
            cutoff,
            faults,
        ];
        designs(&study("nrho", &changes), 0)
    };
    let [clean, late] = ["seed=1", spoilt].map(|faults| flown("navigation.cutoff_s=86400", faults));
    assert!(clean[0].0 == late[0].0 && clean[1].0 != late[1].0);
    let [clean, late] = ["seed=1", spoilt].map(|faults| flown("navigation.cutoff_s=0", faults));
    assert_ne!(clean[0].0, late[0].0);
}

#[test]
fn early_fixes_cost_more_and_keep_their_covariance_through_other_burns() {
    let common = ["duration.days=60", "controller.kind=lqr", FEW_ROWS];
    // Opportunities are 3.5 days apart, so each fix comes before the burn that precedes its own.
    for more in [
        "navigation.filter=true",
        "navigation.filter=false",
        "controller.burns.duration_s=2e5",
    ] {
        let study = study(
            "halo",
            &[&common[..], &["navigation.cutoff_s=4e5", more]].concat(),
        );
        let all: Vec<f64> = (0..20)
            .flat_map(|run| designs(&study, run))
            .map(|it| it.1)
            .collect();
        let mean = all.iter().sum::<f64>() / all.len() as f64;
        assert!((mean - 6.0).abs() < 1.2, "{more}: {mean}");
    }
    let spent = |cutoff| {
        fly("halo", &[&common[..], &[cutoff]].concat())
            .summary
            .delta_v_m_s
            .unwrap()
    };
    assert!(spent("navigation.cutoff_s=4e5") > 2.0 * spent("navigation.cutoff_s=0"));
}

#[test]
fn the_hindcasts_hold_their_orbits_and_their_cases_are_valid() {
    for name in ["jwst", "capstone", "lumio"] {
        let summary = fly(name, &[]).summary;
        assert_eq!(
            (summary.outcome, &summary.warnings[..]),
            (Outcome::Completed, &[][..]),
            "{name}"
        );
        assert_eq!(uncontrolled_km(name, &["navigation={}"]), f64::INFINITY);
        let path = format!(
            "{}/../examples/hindcasts/{name}.toml",
            env!("CARGO_MANIFEST_DIR")
        );
        let study = study(&path, &["duration.days=0.1"]);
        let cases = Case::of(study.scenario(), &[]);
        let comparison = Campaign::new(study, 1, Some(1))
            .unwrap()
            .compare(&cases, || {})
            .unwrap();
        assert!(
            cases.len() > 7
                && comparison
                    .controllers
                    .iter()
                    .all(|case| case.summary.lost == 0)
        );
    }
}
