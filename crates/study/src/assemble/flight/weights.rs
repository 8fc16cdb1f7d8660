//! Sets a law's weights from `controller.max_error_km`.

use std::sync::Arc;

use halokeep_mpc::burns::{FuelDesign, Grid};
use halokeep_mpc::design::{Classical, Rehearsal};
use halokeep_mpc::tracking::TrackingSettings;
use halokeep_mpc::{Course, DesignError};
use serde_json::json;

use super::opportunities::opportunities_s;
use super::requirement::{AIM, Requirement};
use super::{Onboard, stated};

/// The tracking MPC is rehearsed for at most this many revolutions, of at most this many steps.
const TRACKED: [f64; 2] = [8.0, 128.0];
/// Its forecast knows nothing of thrusters that also turn the vehicle, so with those it aims at this fraction of the bound.
const ACTUATED_FRACTION: f64 = 0.8;

fn rehearsal(
    onboard: &Onboard,
    grid: &Arc<Grid>,
    duration_s: f64,
) -> Result<Rehearsal, DesignError> {
    // A run that ends before its bound begins is designed as if it went on.
    let (from_s, end_s) = (onboard.bound_from_s(), grid.course().reference.end_s());
    let (from_s, duration_s) = match from_s > 0.5 * duration_s {
        true if duration_s < onboard.duration_s => (0.5 * duration_s, duration_s),
        true => (from_s.min(0.8 * end_s), (2.0 * from_s).min(end_s)),
        false => (from_s, duration_s),
    };
    let span_s = Rehearsal::span_s(grid, duration_s)?;
    let errors = stated::errors(
        onboard,
        grid.course().reference.as_ref(),
        &opportunities_s(grid, span_s),
        span_s,
    );
    Rehearsal::new(grid, &errors, [from_s, duration_s], onboard.outlook.lost_km)
}

pub(super) fn fuel(
    onboard: &Onboard,
    grid: &Arc<Grid>,
) -> Result<(FuelDesign, Option<Requirement>), DesignError> {
    let (settings, rehearse) = (&onboard.controller, || {
        rehearsal(onboard, grid, onboard.duration_s)
    });
    let weights = settings.fuel.clone();
    let Some(max_error_km) = settings.max_error_km else {
        return Ok((
            match settings.burns.sun_angle_deg {
                Some(_) => rehearse()?.biased(weights)?,
                None => FuelDesign::new(Arc::clone(grid), weights)?,
            },
            None,
        ));
    };
    let (design, set, forecast) = rehearse()?.bounded(weights, AIM * max_error_km)?;
    let derived = json!({ "fuel": {
        "horizon_revolutions": set.horizon_revolutions,
        "tube_km": set.tube_km,
        "tube_price_m_s_km": set.tube_price_m_s_km,
        "position_cost_m_s_km2": set.position_cost_m_s_km2,
        "hedge_m_s": set.hedge_m_s,
    }});
    Ok((design, onboard.requirement(forecast, Some(derived))))
}

pub(super) fn classical(
    onboard: &Onboard,
    grid: &Arc<Grid>,
    given: Classical,
) -> Result<(Classical, Option<Requirement>), DesignError> {
    let Some(max_error_km) = onboard.controller.max_error_km else {
        return Ok((given, None));
    };
    let rehearsal = rehearsal(onboard, grid, onboard.duration_s)?;
    let derives = onboard.controller.derives_weights(false);
    let (settings, forecast) = match derives {
        true => given.tuned(&rehearsal, AIM * max_error_km)?,
        false => (given.clone(), given.forecast(&rehearsal)),
    };
    let derived = derives.then(|| json!(settings));
    Ok((settings, onboard.requirement(forecast, derived)))
}

pub(super) fn tracking(
    onboard: &Onboard,
    course: Course,
) -> Result<(TrackingSettings, Option<Requirement>), DesignError> {
    let (controller, period_s) = (&onboard.controller, course.reference.period_s());
    let given = controller.tracking.clone();
    let Some(max_error_km) = controller
        .max_error_km
        .filter(|_| controller.derives_weights(true))
    else {
        return Ok((given, None));
    };
    let duration_s = onboard.duration_s.min(TRACKED[0] * period_s);
    let step_s = given.step_s.max(period_s / TRACKED[1]);
    let acceleration_m_s2 = onboard.max_thrust_n.unwrap_or(f64::INFINITY) / onboard.mass_kg;
    let span_s = duration_s.max(2.0 * period_s) + 2.0 * period_s;
    let grid = Rehearsal::steps(
        course,
        [step_s, span_s],
        acceleration_m_s2,
        onboard.per_axis,
    )?;
    let is_actuated = onboard.attitude_control.is_some();
    let fraction = if is_actuated { ACTUATED_FRACTION } else { 1.0 };
    let (settings, mut forecast) = rehearsal(onboard, &Arc::new(grid), duration_s)?.track(
        given,
        step_s,
        is_actuated,
        AIM * fraction * max_error_km,
    );
    forecast.error_km /= fraction;
    let mut derived = json!({ "tracking": {
        "cost": settings.cost,
        "force_weight": settings.force_weight,
        "velocity_weight": settings.velocity_weight,
    }});
    if is_actuated {
        derived["tracking"]["dead_zone_sigmas"] = settings.dead_zone_sigmas.into();
    }
    Ok((settings, onboard.requirement(forecast, Some(derived))))
}
