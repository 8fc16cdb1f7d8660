//! Scenario → the law's settings, with each limit in the form that it plans by.

use halokeep_astro::time::Epoch;
use halokeep_mpc::burns::Watch;

use crate::scenario::check::that;
use crate::scenario::{ControllerSettings, Firing, ScenarioError};
use crate::units::DAY_S;
use crate::{Scenario, Site};

const DATES: &str = "controller.burns.blackout_dates";

pub(super) fn controller(
    scenario: &Scenario,
    site: &Site,
) -> Result<ControllerSettings, ScenarioError> {
    let mut settings = scenario.controller.clone();
    let (derives, burns) = (
        settings.derives_weights(scenario.is_tracking()),
        &mut settings.burns,
    );
    let real = site
        .three_body
        .as_ref()
        .and_then(|built| built.real.as_ref());
    for dates in std::mem::take(&mut burns.blackout_dates) {
        let problem =
            "needs orbit.model = \"ephemeris\", which has dates; otherwise use blackout_days";
        let (model, _) = real.ok_or_else(|| ScenarioError::key(DATES, problem))?;
        burns.blackout_days.push(days(&dates, model.epoch())?);
    }
    if derives {
        burns.watch = Watch::Apolune;
    }
    if let Some(engine) = scenario
        .engine
        .as_ref()
        .filter(|engine| engine.firing == Firing::Single)
    {
        // Its burns may be late, and last for a while.
        for [first, last] in &mut burns.blackout_days {
            *first -= (engine.max_delay_s + engine.max_burn_s) / DAY_S;
            *last += engine.max_burn_s / DAY_S;
        }
        if derives {
            let (believed, vehicle) = (&scenario.onboard, &scenario.vehicle);
            let sheets = engine.sheets(believed.max_thrust_n.or(vehicle.max_thrust_n));
            let thrust_n = sheets
                .iter()
                .map(|sheet| sheet.thrust_n)
                .fold(0.0, f64::max);
            let most_m_s =
                thrust_n * engine.max_burn_s / believed.mass_kg.unwrap_or(vehicle.mass_kg);
            burns.max_m_s = Some(
                burns
                    .max_m_s
                    .map_or(most_m_s, |given_m_s| given_m_s.min(most_m_s)),
            );
        }
    }
    Ok(settings)
}

fn days(dates: &[String; 2], start: Epoch) -> Result<[f64; 2], ScenarioError> {
    let day = |text: &String| {
        text.parse::<Epoch>()
            .map(|date| (date - start) / DAY_S)
            .map_err(|error| ScenarioError::key(DATES, error))
    };
    let is_whole_day = !dates[1].contains(':');
    let span = [
        day(&dates[0])?,
        day(&dates[1])? + f64::from(is_whole_day) * (1.0 - 1e-3 / DAY_S),
    ];
    that(
        span[0] <= span[1],
        DATES,
        "must give the first date of each span first",
    )?;
    Ok(span)
}
