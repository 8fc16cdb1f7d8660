//! Plans within a cone, a smallest and a largest burn, and blackouts.

use halokeep::study::campaign::Case;
use halokeep::study::scenario::ControllerKind;
use halokeep::study::{RunSeed, Scenario, Study};
use halokeep_tests::{fly, study};

use crate::operations::burns;
use crate::requirement::campaign;
use crate::{FEW_ROWS, Jumps};

#[test]
fn every_law_keeps_to_all_the_limits_at_once() {
    for bound in ["seed=1", "controller.max_error_km=300"] {
        let shared = study(
            "nrho",
            &[
                bound,
                FEW_ROWS,
                "duration.revolutions=16",
                "errors={insertion_3sigma_km=10,desaturation_3sigma_m_s=0.01}",
                "controller.burns={phases=[0.2,0.63],sun_angle_deg=[92,142],min_m_s=0.012,max_m_s=0.03,blackout_days=[[30,38],[70,70.5]]}",
            ],
        );
        for law in ControllerKind::LAWS {
            let mut scenario = shared.scenario().clone();
            scenario.controller.kind = *law;
            let (study, mut jumps) = (shared.vary(scenario).unwrap(), Jumps::default());
            for run in 0..3 {
                let record = study
                    .fly(study.rig(RunSeed { seed: 1, run }).unwrap(), &mut jumps)
                    .unwrap();
                if *law == ControllerKind::Mpc {
                    assert!(record.summary.apolune_error_km.unwrap().max < 300.0);
                    assert_eq!(record.summary.solver.unwrap().failures, 0);
                }
            }
            let burns = burns(&study, &jumps);
            assert!(burns.len() > 10);
            for [day, size_m_s, angle_deg] in burns {
                let is_allowed = !(30.0..=38.0).contains(&day)
                    && (0.012..=0.03 + 1e-12).contains(&size_m_s)
                    && (91.999..142.001).contains(&angle_deg);
                assert!(is_allowed, "{law:?}: {day} {size_m_s} {angle_deg}");
            }
        }
    }
}

#[test]
fn a_plan_within_its_limits_costs_less_than_a_tuned_law_that_is_clipped() {
    for (name, limit, most) in [
        ("halo", "controller.burns.sun_angle_deg=[120,180]", 0.75),
        ("nrho", "controller.burns.min_m_s=0.03", 0.75),
        ("nrho", "controller.burns.blackout_days=[[20,45]]", 0.9),
    ] {
        let campaign = campaign(
            name,
            &[
                limit,
                "controller.max_error_km=300",
                "compare.bound_factors=[]",
                "duration.revolutions=10",
            ],
            20,
        );
        let comparison = campaign
            .compare(&["mpc", "lqr"].map(Case::law), || ())
            .unwrap();
        let [mpc, lqr] = [0, 1].map(|at| &comparison.controllers[at].summary);
        let ratio = mpc.figures["delta_v_m_s"].mean / lqr.figures["delta_v_m_s"].mean;
        assert!(mpc.lost == 0 && ratio < most, "{limit}: {ratio}");
    }
}

#[test]
fn one_sided_thrust_needs_a_bias_which_the_mpc_finds_for_itself() {
    let lost = |law: &[&str]| {
        let changes = [
            "orbit={system='sun-earth',az_km=400000}",
            "duration.revolutions=3",
            "initial.velocity_error_m_s=[-0.03,0,0]",
            "controller.burns={interval_days=21,sun_angle_deg=[130,180]}",
        ];
        campaign("halo", &[&changes[..], law].concat(), 8)
            .fly(|| ())
            .unwrap()
            .summary()
            .lost
    };
    assert!(lost(&["controller.kind=lqr"]) >= 3);
    assert_eq!(
        lost(&["controller.kind=lqr", "controller.lqr.bias_m_s=0.02"]),
        0
    );
    assert_eq!(lost(&["controller.max_error_km=1000"]), 0);
    assert_eq!(
        lost(&[
            "controller.fuel.tube_km=1000",
            "controller.fuel.position_cost_m_s_km2=1e-9"
        ]),
        0
    );
}

#[test]
fn every_classical_law_reads_its_bias() {
    for (kind, table) in [
        ("lqr", "lqr"),
        ("floquet", "floquet"),
        ("x-crossing", "x_crossing"),
        ("target-point", "target_point"),
    ] {
        let [plain, biased] = [0.0, 0.1].map(|bias_m_s| {
            let keys = [
                format!("controller.kind={kind}"),
                format!("controller.{table}.bias_m_s={bias_m_s}"),
            ];
            let common = [
                FEW_ROWS,
                "duration.revolutions=2",
                "controller.burns.sun_angle_deg=[92,142]",
            ];
            fly("halo", &[&common[..], &[&keys[0], &keys[1]]].concat())
                .summary
                .delta_v_m_s
                .unwrap()
        });
        assert!(biased > 2.0 * plain, "{kind}: {biased} against {plain}");
    }
}

#[test]
fn a_blackout_by_date_takes_in_its_last_day() {
    let common = [
        FEW_ROWS,
        "orbit.model=ephemeris",
        "orbit.epoch='2027-01-01'",
        "duration.days=20",
        "controller.kind=lqr",
        "controller.lqr.trigger_m_s=0",
        "controller.burns.interval_days=1",
        "controller.burns.first_day=0.5",
    ];
    let count = |blackout: &str| {
        fly("halo", &[&common[..], &[blackout]].concat())
            .summary
            .figures["burns"]["count"]
            .clone()
    };
    assert_eq!(count("controller.burns.blackout_days=[]"), 20);
    assert_eq!(
        count("controller.burns.blackout_dates=[['2027-01-05','2027-01-07']]"),
        17
    );
    assert_eq!(
        count("controller.burns.blackout_dates=[['2027-01-05','2027-01-07T11:00']]"),
        18
    );
    for (changes, words) in [
        (
            &["controller.burns.blackout_dates=[['2027-01-05','2027-01-07']]"][..],
            "use blackout_days",
        ),
        (
            &["controller.burns.blackout_days=[[9,3]]"],
            "first day of each span first",
        ),
        (
            &[
                &common[..],
                &["controller.burns.blackout_dates=[['2027-02-30','2027-03-07']]"],
            ]
            .concat(),
            "2027-02-30",
        ),
    ] {
        let changes: Vec<_> = changes.iter().map(|it| it.parse().unwrap()).collect();
        let error = Scenario::load("halo", &changes)
            .map_err(Into::into)
            .and_then(Study::prepare)
            .unwrap_err();
        assert!(
            error.is_bad_input() && error.to_string().contains(words),
            "{error}"
        );
    }
}
