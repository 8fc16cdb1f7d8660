//! What is doubtful about a scenario before it is flown.

use halokeep_astro::earth::{Kepler, RADIUS_KM};

use crate::record::Warning;
use crate::scenario::ControllerKind;
use crate::units::DAY_S;
use crate::{Scenario, Study};

pub(super) const IGNORED: &str = "ignored-setting";
pub(super) const MISSED: &str = "requirement-missed";
pub(super) const OUT_OF_RANGE: &str = "model-out-of-range";

const IGRF_LAST_YEAR: f64 = halokeep_astro::earth::Igrf::LAST_YEAR;
/// Above this height the magnetosphere's currents are several percent of the field.
const IGRF_HIGHEST_KM: f64 = 20_000.0;
/// Above the geostationary height the Moon and the Sun perturb an orbit more than J₂ does.
const ZONAL_HIGHEST_KM: f64 = 36_000.0;
/// SGP4's error grows by kilometres a day.
const TLE_OLDEST_DAYS: f64 = 30.0;
const MOST_KEYS_NAMED: usize = 20;

impl Study {
    /// The warnings that every run of it will carry. A run adds those of its flight.
    pub fn warnings(&self) -> Vec<Warning> {
        let of_kind = |kind, details: Vec<String>| {
            details
                .into_iter()
                .map(move |detail| Warning::new(kind, detail))
        };
        of_kind(IGNORED, self.ignored_keys())
            .chain(of_kind("double-counted", counted_twice(self.scenario())))
            .chain(of_kind(OUT_OF_RANGE, self.out_of_range()))
            .chain(of_kind(MISSED, Vec::from_iter(self.shortfall())))
            .chain(of_kind(
                "no-unstable-mode",
                Vec::from_iter(self.lacks_mode()),
            ))
            .chain(self.reference_warnings())
            .collect()
    }

    fn lacks_mode(&self) -> Option<String> {
        let laws = &self.onboard.controller;
        let bias_m_s = match laws.kind {
            ControllerKind::Lqr => laws.lqr.bias_m_s,
            ControllerKind::XCrossing => laws.x_crossing.bias_m_s,
            ControllerKind::TargetPoint => laws.target_point.bias_m_s,
            _ => None,
        };
        let need = match laws.kind {
            ControllerKind::Floquet => {
                "the floquet law cancels an unstable mode, and this orbit has none, so it only steers the phase and lets other errors stand; use mpc, lqr or target-point"
            }
            _ if bias_m_s > Some(0.0) => {
                "bias_m_s pushes along an unstable mode, and this orbit has none, so it has no effect"
            }
            _ => return None,
        };
        (!self.design.grid()?.has_unstable_mode()).then(|| need.into())
    }

    /// One sentence for the keys that share a reason.
    fn ignored_keys(&self) -> Vec<String> {
        let groups = self.ignored.chunk_by(|a, b| a.reason == b.reason);
        groups
            .map(|group| {
                let mut keys: Vec<&str> =
                    group.iter().map(|ignored| ignored.key.as_str()).collect();
                if keys.len() > MOST_KEYS_NAMED {
                    keys.splice(MOST_KEYS_NAMED.., ["…"]);
                }
                let verb = if keys.len() == 1 { "has" } else { "have" };
                format!("{} {verb} no effect: {}", keys.join(", "), group[0].reason)
            })
            .collect()
    }

    fn out_of_range(&self) -> Vec<String> {
        let mut details = Vec::new();
        let (Some(orbit), Some(epoch)) = (&self.scenario().sensing.earth_orbit, self.epoch())
        else {
            return details;
        };
        let uses_field = !self.onboard.sensors.magnetometers.is_empty()
            || !self.onboard.actuators.magnetorquers.is_empty();
        let end = epoch + self.duration_s();
        if uses_field && end.decimal_year() > IGRF_LAST_YEAR {
            details.push(format!("IGRF-14 ends at the start of {IGRF_LAST_YEAR}, and this run at {end:.0}, so the magnetic field is extrapolated"));
        }
        let elements = Kepler::of(&self.site().start);
        let apogee_km = elements.semi_major_axis_km * (1.0 + elements.eccentricity) - RADIUS_KM;
        if uses_field && apogee_km > IGRF_HIGHEST_KM {
            details.push(format!("the orbit reaches {apogee_km:.0} km; above {IGRF_HIGHEST_KM} km the magnetosphere, which IGRF leaves out, changes the field"));
        }
        if apogee_km > ZONAL_HIGHEST_KM {
            details.push(format!("the orbit reaches {apogee_km:.0} km; above {ZONAL_HIGHEST_KM} km the Moon and the Sun, which [earth_orbit] leaves out, pull more than J₂"));
        }
        if let Ok(Some(tle)) = orbit.elements() {
            let age_days = (epoch - tle.epoch()).abs() / DAY_S;
            if age_days > TLE_OLDEST_DAYS {
                details.push(format!("earth_orbit.epoch is {age_days:.0} days from that of earth_orbit.tle; past {TLE_OLDEST_DAYS} days SGP4 no longer says where the vehicle is"));
            }
        }
        details
    }
}

fn counted_twice(scenario: &Scenario) -> Vec<String> {
    let (control, sunlight) = (&scenario.control, scenario.sunlight());
    let in_gravity = scenario
        .orbit
        .as_ref()
        .is_some_and(|orbit| orbit.effective_area_m2_kg() > 0.0);
    let pushes = sunlight.pushes
        && sunlight
            .sphere
            .is_some_and(|sphere| sphere.effective_area_m2 > 0.0);
    let has_layout = scenario
        .engine
        .as_ref()
        .is_some_and(|engine| engine.firing == crate::scenario::Firing::Together);
    let unloads = control.wheels.is_some()
        && (has_layout
            || control
                .attitude_thrusters
                .as_ref()
                .is_some_and(|thrusters| thrusters.imbalance > 0.0));
    let cases = [
        (
            in_gravity && pushes,
            "sunlight pushes twice, through orbit.area_to_mass_m2_kg and through [solar_pressure]; set solar_pressure.force = false to keep only its torque",
        ),
        (
            unloads && scenario.errors.has_kicks(),
            "momentum unloading pushes twice, through the kicks of [errors] and through the thrusters that unload the wheels; set errors.desaturation_3sigma_m_s and desaturation_mean_m_s to 0",
        ),
    ];
    cases
        .into_iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, detail)| detail.to_owned())
        .collect()
}
