//! `[manoeuvre]`.

use halokeep_attitude::manoeuvre::{Manoeuvre, Spin};
use halokeep_flight::pointing::Programme;
use halokeep_geometry::so3;
use nalgebra::{Unit, Vector3};
use serde::{Deserialize, Serialize};

use super::ModeKind;
use super::actuators::check_direction;
use crate::Scenario;
use crate::scenario::check::{Checked, range, that};
use crate::scenario::{NavigationKind, ReferenceAttitude};

/// The axis of a right-handed spin.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(
    untagged,
    expecting = "a spin axis is a name such as \"+x\" or \"-z\", or three numbers"
)]
#[non_exhaustive]
pub enum SpinAxis {
    /// `x`, `y` or `z`, with or without a sign.
    Named(String),
    /// Any body direction.
    Direction([f64; 3]),
}

impl SpinAxis {
    fn direction(&self) -> Option<[f64; 3]> {
        let name = match self {
            Self::Direction(direction) => return Some(*direction),
            Self::Named(name) => halokeep_formats::text::plain(name.trim()).to_lowercase(),
        };
        let (sign, letter) = match name.strip_prefix('-') {
            Some(letter) => (-1.0, letter),
            None => (1.0, name.strip_prefix('+').unwrap_or(&name)),
        };
        let axis = ["x", "y", "z"].iter().position(|known| *known == letter)?;
        Some(Vector3::ith(axis, sign).into())
    }
}

/// `[manoeuvre]`: Carrara's spins, one after another. The run ends with the last.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ManoeuvreSettings {
    /// The axis of each right-handed spin, as "+x", "-z" or three numbers; 1 to 100 of them.
    pub axes: Vec<SpinAxis>,
    /// The rate required, 0.5 to 180.
    pub rate_deg_s: f64,
    /// Added to the rate, to cover the gyro's bias; 0 to 10.
    pub margin_deg_s: f64,
    /// Turns at that rate, 0.01 to 100. A spin is cut short after five minutes.
    pub turns: f64,
    /// When the first spin is commanded, from 0.
    pub start_s: f64,
    /// When the ground interrupts the spin under way and cancels the rest, from 0.
    pub abort_s: Option<f64>,
}

impl Default for ManoeuvreSettings {
    fn default() -> Self {
        Self {
            axes: ["+x", "+y", "+z"]
                .map(|name| SpinAxis::Named(name.into()))
                .into(),
            rate_deg_s: 12.0,
            margin_deg_s: 0.25,
            turns: 2.0,
            start_s: 0.0,
            abort_s: None,
        }
    }
}

impl ManoeuvreSettings {
    pub(super) fn unit_axes(&self) -> Vec<Unit<Vector3<f64>>> {
        let directions = self.axes.iter().filter_map(SpinAxis::direction);
        directions
            .map(|axis| Unit::new_normalize(axis.into()))
            .collect()
    }

    pub(super) fn programme(&self, scenario: &Scenario) -> Programme {
        // The Earth-pointing frame has x down and y against the track.
        let body_from_frame =
            so3::exp(&Vector3::from(scenario.reference.offset_deg).map(f64::to_radians)).inverse();
        let (nadir, forward) = (
            body_from_frame * Vector3::x(),
            body_from_frame * -Vector3::y(),
        );
        let spin = |axis| Spin {
            axis,
            rate_rad_s: self.rate_deg_s.to_radians(),
            margin_rad_s: self.margin_deg_s.to_radians(),
            turns: self.turns,
        };
        let spins = self
            .unit_axes()
            .into_iter()
            .map(|axis| Manoeuvre::new(spin(axis), nadir, forward));
        Programme::new(spins.collect(), self.start_s, self.abort_s)
    }

    pub(super) fn validate(&self, scenario: &Scenario) -> Checked {
        let earth = scenario.reference.attitude == ReferenceAttitude::Earth
            && scenario.sensing.gives_orbit();
        that(
            earth,
            "manoeuvre",
            "needs [earth_orbit] and reference.attitude = \"earth\"",
        )?;
        that(
            scenario.control.wheels.is_some(),
            "manoeuvre",
            "needs [wheels]",
        )?;
        let mode = scenario
            .control
            .attitude_control
            .as_ref()
            .map(|control| control.mode);
        let pointing = matches!(mode, Some(ModeKind::Reference | ModeKind::EarthPointing));
        that(
            pointing,
            "manoeuvre",
            "needs attitude_control.mode = \"reference\" or \"earth-pointing\"",
        )?;
        range("manoeuvre.axes (their number)", self.axes.len(), 1..=100)?;
        for axis in &self.axes {
            if let SpinAxis::Named(name) = axis {
                let problem = format!(
                    "\"{}\" is not an axis; use +x, -x, +y, -y, +z, -z or three numbers",
                    halokeep_formats::text::excerpt(name)
                );
                that(axis.direction().is_some(), "manoeuvre.axes", &problem)?;
            }
            axis.direction()
                .iter()
                .try_for_each(|direction| check_direction("manoeuvre.axes", direction))?;
        }
        range("manoeuvre.rate_deg_s", self.rate_deg_s, 0.5..=180.0)?;
        range("manoeuvre.margin_deg_s", self.margin_deg_s, 0.0..=10.0)?;
        let (aods, fastest_deg_s) = (
            scenario.sensing.aods.clone().unwrap_or_default(),
            self.rate_deg_s + self.margin_deg_s,
        );
        let watched = scenario.navigation.kind == NavigationKind::Aods
            && aods.monitors
            && scenario.control.fdi.enabled;
        let problem = format!(
            "a spin at {fastest_deg_s} deg/s would be taken for tumbling; raise aods.tumbling_deg_s above it from {}",
            aods.tumbling_deg_s
        );
        that(
            !watched || fastest_deg_s < aods.tumbling_deg_s,
            "manoeuvre.rate_deg_s",
            &problem,
        )?;
        range("manoeuvre.turns", self.turns, 0.01..=100.0)?;
        range("manoeuvre.start_s", self.start_s, 0.0..=1e11)?;
        range("manoeuvre.abort_s", self.abort_s, 0.0..=1e11)
    }
}
