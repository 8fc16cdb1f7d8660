//! What a budget turns off, one at a time.

use halokeep_bus::sensors::SensorKind;

use crate::Scenario;
use crate::scenario::{NavigationKind, OnboardSettings};

/// A source of error, or a rule of operations.
pub(super) struct Source {
    pub name: &'static str,
    pub description: &'static str,
    turn_off: fn(&mut Scenario),
}

impl Source {
    pub fn journal(&self) -> String {
        format!("without-{}.jsonl", self.name)
    }
}

const fn source(
    name: &'static str,
    description: &'static str,
    turn_off: fn(&mut Scenario),
) -> Source {
    Source {
        name,
        description,
        turn_off,
    }
}

const SOURCES: &[Source] = &[
    source("insertion", "the errors at the start", |it| {
        (
            it.errors.insertion_3sigma_km,
            it.errors.insertion_3sigma_m_s,
        ) = (0.0, 0.0);
        (it.initial.position_error_km, it.initial.velocity_error_m_s) = Default::default();
    }),
    source(
        "navigation",
        "all errors of the estimate, the data cut-off included",
        navigation,
    ),
    source(
        "data-cutoff",
        "the age of the data from which each burn is designed",
        |it| {
            if it.navigation.kind != NavigationKind::Truth {
                it.navigation.cutoff_s = 0.0;
            }
        },
    ),
    source(
        "execution",
        "the errors of each burn's size and direction",
        |it| {
            let errors = &mut it.errors;
            [
                errors.execution_3sigma_percent,
                errors.execution_3sigma_m_s,
                errors.execution_3sigma_deg,
            ] = [0.0; 3];
            if let Some(engine) = &mut it.engine {
                [
                    engine.mounting_error_deg,
                    engine.offset_error_m,
                    engine.thrust_error,
                ] = [0.0; 3];
            }
        },
    ),
    source("missed-burns", "burns that do not fire", |it| {
        it.errors.missed_burn_probability = 0.0
    }),
    source(
        "momentum-unloading",
        "the kicks of unloading the wheels",
        |it| {
            (
                it.errors.desaturation_3sigma_m_s,
                it.errors.desaturation_mean_m_s,
            ) = Default::default();
            if let Some(thrusters) = &mut it.control.attitude_thrusters {
                (thrusters.imbalance, thrusters.mean_imbalance) = Default::default();
            }
        },
    ),
    source(
        "solar-pressure-error",
        "the steady error of solar pressure",
        |it| {
            if let Some(error) = it
                .orbit
                .as_mut()
                .and_then(|orbit| orbit.solar_pressure_error.as_mut())
            {
                *error = 0.0;
            }
            if let Some(section) = &mut it.control.solar_pressure {
                section.error = 0.0;
            }
        },
    ),
    source(
        "solar-pressure-wander",
        "its variation in size and direction",
        |it| {
            (
                it.disturbances.solar_pressure_size,
                it.disturbances.solar_pressure_direction_deg,
            ) = (0.0, 0.0);
        },
    ),
    source("random-loads", "the random acceleration and torque", |it| {
        (it.disturbances.acceleration_m_s2, it.disturbances.torque_nm) = (0.0, 0.0);
    }),
    source(
        "onboard-model",
        "what the computer believes wrongly",
        |it| it.onboard = OnboardSettings::default(),
    ),
    source("impacts", "micrometeoroids", |it| it.control.impacts = None),
    source("faults", "the injected faults", |it| it.faults.clear()),
    source("dispersions", "the values drawn for each run", |it| {
        it.dispersions.clear()
    }),
    source(
        "smallest-burn",
        "leaving out burns below the smallest",
        |it| it.controller.burns.min_m_s = 0.0,
    ),
    source(
        "burn-directions",
        "the limits on a burn's angle from the Sun",
        |it| it.controller.burns.sun_angle_deg = None,
    ),
    source("blackouts", "the days on which no burn may fall", |it| {
        (
            it.controller.burns.blackout_days,
            it.controller.burns.blackout_dates,
        ) = Default::default()
    }),
];

fn navigation(scenario: &mut Scenario) {
    if scenario.is_radiometric() {
        // The stations go, and their faults with them.
        scenario
            .faults
            .retain(|fault| !fault.component.starts_with(SensorKind::Ground.name()));
    }
    if scenario.navigation.kind != NavigationKind::Truth {
        (scenario.navigation, scenario.onboard.noise_scale) = Default::default();
    }
}

/// Each source that the scenario has, and the scenario without it.
pub(super) fn of(scenario: &Scenario) -> impl Iterator<Item = (&'static Source, Scenario)> {
    SOURCES.iter().filter_map(|source| {
        let mut without = scenario.clone();
        (source.turn_off)(&mut without);
        (without != *scenario).then_some((source, without))
    })
}
