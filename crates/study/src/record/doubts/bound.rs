//! Judges a run by its bound on the error.

use halokeep_bus::SAME_INSTANT_S;
use serde_json::json;

use crate::Study;
use crate::record::Summary;

const KEY: &str = "requirement";

/// Adds the bound to the summary, with the error that it is judged by and what the design expected.
pub(crate) fn report(study: &Study, apolune_errors_km: &[(f64, f64)], summary: &mut Summary) {
    let (scenario, from_s) = (study.scenario(), study.onboard.bound_from_s());
    let Some(bound_km) = scenario
        .controller
        .max_error_km
        .filter(|_| scenario.orbit.is_some())
    else {
        return;
    };
    let judged = apolune_errors_km
        .iter()
        .filter(|(t_s, _)| t_s + SAME_INSTANT_S >= from_s);
    let steady = summary
        .steady_position_error_km
        .filter(|_| scenario.is_tracking() && 0.5 * study.duration_s() >= from_s);
    let error_km = judged
        .map(|&(_, error_km)| error_km)
        .chain(steady.map(|steady| steady.max))
        .reduce(f64::max);
    let mut figures = study.requirement().map_or_else(
        || json!({ "max_error_km": bound_km, "from_s": from_s }),
        |it| json!(it),
    );
    if let Some(error_km) = error_km {
        figures["error_km"] = error_km.into();
    }
    summary.figures.insert(KEY.into(), figures);
}

pub(super) fn missed(study: &Study, summary: &Summary) -> Option<String> {
    let scenario = study.scenario();
    let (section, bound_km, error_km) = match scenario.controller.max_error_km {
        Some(bound_km) => (
            "controller",
            bound_km,
            summary.figures.get(KEY)?["error_km"].as_f64()?,
        ),
        None => (
            "tune",
            scenario.tune.as_ref()?.max_error_km?,
            summary.apolune_error_km?.max,
        ),
    };
    let what = if section == "controller" && scenario.is_tracking() {
        "position"
    } else {
        "apolune"
    };
    (error_km > bound_km).then(|| format!("the {what} error reached {error_km:.1} km, past the {bound_km} km of {section}.max_error_km"))
}
