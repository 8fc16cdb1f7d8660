//! Laws that set their own weights from a bound.

use halokeep::study::campaign::{Campaign, CampaignSummary, Case, replay};
use halokeep::study::{Scenario, Study};
use halokeep_tests::{fly, study};

use crate::FEW_ROWS;

const QUICK: [&str; 3] = [
    FEW_ROWS,
    "controller.solver=riccati",
    "duration.revolutions=16",
];

pub fn campaign(name: &str, changes: &[&str], runs: u64) -> Campaign {
    Campaign::new(study(name, &[&QUICK[..], changes].concat()), runs, None).unwrap()
}

fn flown(campaign: &Campaign) -> CampaignSummary {
    campaign.fly(|| ()).unwrap().summary()
}

fn refusal(changes: &[&str]) -> Option<String> {
    let changes: Vec<_> = QUICK
        .iter()
        .chain(changes)
        .map(|it| it.parse().unwrap())
        .collect();
    let error = Study::prepare(Scenario::load("nrho", &changes).unwrap()).err()?;
    assert!(error.is_bad_input());
    Some(error.to_string())
}

/// The forecast shares no code with the plant or the filter, and solves the horizon in another way.
#[test]
fn the_forecast_foretells_what_is_flown() {
    let cases: [(&str, &[&str]); 5] = [
        ("nrho", &["controller.max_error_km=40"]),
        (
            "nrho",
            &[
                "controller.max_error_km=80",
                "navigation.cutoff_s=3e5",
                "navigation.filter=false",
                "errors.missed_burn_probability=0.05",
            ],
        ),
        (
            "halo",
            &[
                "controller.max_error_km=20",
                "duration.revolutions=6",
                "errors.execution_3sigma_m_s=0.004",
            ],
        ),
        (
            "nrho",
            &[
                "controller.max_error_km=200",
                "controller.burns.sun_angle_deg=[92,142]",
                "controller.burns.min_m_s=0.02",
            ],
        ),
        (
            "jwst",
            &[
                "controller.max_error_km=1500",
                "duration.revolutions=1.5",
                "navigation.radiometric.passes_per_week=1",
                "orbit.solar_pressure_error=0.03",
                "controller.kind=lqr",
            ],
        ),
    ];
    for (name, changes) in cases {
        let campaign = campaign(name, changes, 48);
        let (requirement, summary) = (campaign.study().requirement().unwrap(), flown(&campaign));
        let (forecast, spent, error) = (
            requirement.forecast,
            &summary.figures["delta_v_m_s"],
            &summary.figures["requirement.error_km"],
        );
        assert!(
            (spent.mean - forecast.delta_v_m_s).abs() < 3.0 * spent.std / 48_f64.sqrt(),
            "{changes:?}: {forecast:?} {spent:?}"
        );
        assert!(
            error.p95 < requirement.max_error_km && error.max > 0.7 * forecast.error_km,
            "{changes:?}: {forecast:?} {error:?}"
        );
        assert_eq!(
            (
                summary.lost,
                summary
                    .figures
                    .get("solver.failures")
                    .map_or(0.0, |it| it.max)
            ),
            (0, 0.0)
        );
    }
}

#[test]
fn at_matched_error_the_mpc_spends_less_than_every_law_tuned_to_it() {
    let campaign = campaign(
        "nrho",
        &[
            "controller.max_error_km=50",
            "compare.bound_factors=[0.5,1.6]",
        ],
        30,
    );
    let cases = Case::of(campaign.study().scenario(), &[]);
    let comparison = campaign.compare(&cases, || ()).unwrap();
    assert_eq!(comparison.max_error_km, Some(50.0));
    for entry in &comparison.controllers {
        let curve = entry.curve.as_ref().unwrap();
        let tuned = curve
            .points
            .iter()
            .map(|point| point.requirement.as_ref().unwrap());
        assert!(
            tuned.clone().all(|it| it.derived.is_some())
                && tuned.map(|it| it.max_error_km).eq([25.0, 50.0, 80.0])
        );
        let [tight, loose] = [0, 2].map(|at| {
            (
                curve.points[at].error_km.unwrap().value,
                curve.points[at].delta_v_m_s_per_year.as_ref().unwrap().mean,
            )
        });
        let matched = curve.matched_delta_v_m_s_per_year.as_ref().unwrap().mean;
        assert!(
            tight.0 < loose.0 && tight.1 > matched && matched >= 0.99 * loose.1,
            "{}: {tight:?} {matched} {loose:?}",
            entry.name
        );
        if entry.name != "mpc" {
            let extra = curve.matched_extra_delta_v_m_s_per_year.as_ref().unwrap();
            assert!(extra.mean > 0.0, "{}: {extra:?}", entry.name);
        }
    }
}

#[test]
fn a_law_that_is_lost_has_no_matched_delta_v() {
    let campaign = campaign(
        "nrho",
        &["controller.max_error_km=50", "compare.bound_factors=[]"],
        3,
    );
    let comparison = campaign.compare(&[Case::law("none")], || ()).unwrap();
    let curve = comparison.controllers[0].curve.as_ref().unwrap();
    assert_eq!((curve.points[0].kept, curve.points[0].error_km), (0, None));
    assert_eq!(curve.matched_delta_v_m_s_per_year, None);
}

#[test]
fn a_bound_that_cannot_be_held_is_refused_with_one_that_can() {
    let message = refusal(&["controller.max_error_km=0.5"]).unwrap();
    let least_km: f64 = message.rsplit(' ').nth(1).unwrap().parse().unwrap();
    // The insertion alone, 10/3 km an axis, passes 10.45 km in 2 % of runs.
    assert!((10.5..20.0).contains(&least_km), "{message}");
    assert!(refusal(&[&format!("controller.max_error_km={}", 0.85 * least_km)]).is_some());
    let summary = flown(&campaign(
        "nrho",
        &[&format!("controller.max_error_km={least_km}")],
        40,
    ));
    assert!(summary.apolune_error_km.unwrap().p95 < least_km);
    let message = refusal(&[
        "controller.max_error_km=500",
        "controller.burns.max_m_s=1e-4",
    ])
    .unwrap();
    assert!(message.contains("no bound can be held"), "{message}");
}

/// Hundreds of km along the NRHO lie far from its tangent, and most of all near perilune.
#[test]
fn a_loose_bound_never_costs_more() {
    let [tight, loose, idle] = ["100", "300", "1e7"].map(|bound_km| {
        let summary = flown(&campaign(
            "nrho",
            &[
                "duration.revolutions=56",
                &format!("controller.max_error_km={bound_km}"),
            ],
            10,
        ));
        assert_eq!(summary.warned, 0);
        summary.delta_v_m_s_per_year.unwrap().mean
    });
    assert!(loose < tight && idle < tight, "{tight} {loose} {idle}");
}

#[test]
fn a_classical_laws_own_weights_are_flown_and_doubted() {
    let own = [&QUICK[..], &["controller.kind=lqr"]].concat();
    let bounded = [&own[..], &["controller.max_error_km=20"]].concat();
    let [own, bounded] = [own, bounded].map(|changes| fly("nrho", &changes).summary);
    assert_eq!(own.delta_v_m_s, bounded.delta_v_m_s);
    assert!(
        bounded
            .warnings
            .iter()
            .any(|it| it.kind == "requirement-missed" && it.detail.contains("own weights"))
    );
}

#[test]
fn a_run_with_no_errors_at_all_spends_nothing() {
    let summary = fly(
        "nrho",
        &[
            &QUICK[..],
            &["errors={}", "navigation={}", "controller.max_error_km=10"],
        ]
        .concat(),
    )
    .summary;
    assert!(summary.delta_v_m_s.unwrap() < 1e-4 && summary.apolune_error_km.unwrap().max < 10.0);
    assert_eq!(summary.warnings, []);
}

#[test]
fn a_looser_bound_makes_the_tracking_mpc_spend_less() {
    let noisy = [
        "navigation.kind=gaussian",
        "controller.solver=riccati",
        "controller.tracking.step_s=10800",
        "controller.tracking.horizon_steps=8",
    ];
    let papers = fly("halo-6dof", &noisy).summary;
    let [tight, loose] = [1.0, 10.0].map(|bound_km| {
        let summary = fly(
            "halo-6dof",
            &[
                &noisy[..],
                &[&format!("controller.max_error_km={bound_km}")],
            ]
            .concat(),
        )
        .summary;
        assert!(
            summary.steady_position_error_km.unwrap().max < bound_km && summary.warnings.is_empty(),
            "{summary:?}"
        );
        summary.steady_delta_v_m_s_per_year.unwrap()
    });
    assert!(
        loose < tight && tight < 0.5 * papers.steady_delta_v_m_s_per_year.unwrap(),
        "{loose} {tight}"
    );
    let hopeless = study(
        "halo-6dof",
        &[&noisy[..], &["controller.max_error_km=0.01"]].concat(),
    );
    assert!(
        hopeless
            .shortfall()
            .unwrap()
            .contains("the least that can is 0.")
    );
}

#[test]
fn a_draw_on_which_the_bound_cannot_be_held_is_replayed_with_a_warning() {
    let text = "base = 'nrho'\nduration.revolutions = 6\ncontroller.max_error_km = 40
        dispersions = [{ key = 'navigation.position_3sigma_km', kind = 'choice', values = [150.0] }]";
    let scenario = Scenario::parse(text).unwrap();
    assert!(Study::prepare(replay(&scenario).unwrap()).is_err());
    assert!(Study::of_one_run(&scenario).unwrap().shortfall().is_some());
}
