//! A run's folder as a track.

use std::path::Path;

use halokeep_astro::ephemeris::Kernel;
use halokeep_astro::{AttitudeReference, Axes, Gravity, OrbitState, Pointing};
use halokeep_formats::ccsds::Opm;
use halokeep_orbits::Sample;
use nalgebra::{Quaternion, UnitQuaternion, Vector3, Vector6};

use super::attitude::{self, History, Row};
use super::placement::Placement;
use super::spacing::{Miss, resample};
use super::tables::Columns;
use super::{ExportError, MOST_STATES, Track};
use super::{burns, flown};
use crate::record::DatedEclipse;
use crate::record::Warning;
use crate::reference::OrbitSettings;
use crate::{Scenario, Site, StudyError};
use halokeep_orbits::EclipseLog;

impl Track {
    /// The truth of a finished run, with a new arc after each velocity jump and at each end of a burn.
    ///
    /// `epoch` dates a run whose forces do not depend on the date, and is refused for any other.
    pub fn of_run(folder: &Path, epoch: Option<&str>) -> Result<Self, ExportError> {
        let scenario =
            Scenario::load(folder.join("scenario.toml"), &[]).map_err(StudyError::from)?;
        let site = Site::new(&scenario)?;
        // The site's own forces are those that the computer believes in.
        let truth = (site.three_body.as_ref())
            .map_or(site.gravity.clone(), |built| built.truth_gravity(0.0));
        let gravity = truth.as_ref();
        let own_epoch = match &site.three_body {
            Some(built) => built.real.as_ref().map(|(model, _)| model.epoch()),
            None => scenario.sensing.epoch().map_err(StudyError::from)?,
        };
        if let (Some(own), Some(_)) = (own_epoch, epoch) {
            return Err(ExportError::Input(format!(
                "this run was flown from {own}, so it takes no other epoch"
            )));
        }
        let mut settings = scenario
            .orbit
            .clone()
            .unwrap_or_else(OrbitSettings::default);
        settings.epoch = epoch.map(Into::into).or(settings.epoch);

        let trajectory = Columns::read(&folder.join("trajectory.csv"))?;
        let impulses = Columns::read(&folder.join("impulses.csv"))?;
        let rows = read_states(&trajectory)?;
        let arcs = read_arcs(
            &rows,
            [&trajectory, &impulses],
            gravity,
            site.three_body.is_some(),
        )?;
        let Some(&(end_s, _)) = arcs.iter().flatten().last() else {
            return Err(ExportError::Input(format!(
                "{} has fewer than two rows",
                trajectory.name
            )));
        };
        let mut sky = None;
        let (mut track, placement) = match &site.three_body {
            Some(built) => {
                let (track, placement, bodies) = Self::three_body(&settings, built, end_s)?;
                sky = Some(bodies);
                (track, placement)
            }
            None => {
                let epoch = own_epoch.unwrap_or(settings.date()?);
                // An Earth orbit's axes are those of the IAU-76/FK5 reduction.
                let axes = if own_epoch.is_some() {
                    Axes::Eme2000
                } else {
                    Axes::Icrf
                };
                let centre = gravity.primary(0.0).name;
                (
                    Self::empty(epoch, centre, Kernel::built_in()?),
                    Placement::Inertial(axes),
                )
            }
        };
        track.take_states(gravity, &placement, &arcs);
        if let Some(sky) = sky {
            let mut log = EclipseLog::new(&sky);
            (track.arcs.iter().flatten()).for_each(|sample| log.note(*sample));
            track.eclipses = Some(DatedEclipse::list(&log.eclipses(), track.epoch));
            let start = placement.state(0.0, &gravity.synodic_frame(0.0).to_model(&rows[0].1));
            let mut opm = Opm::new(track.epoch, start, scenario.vehicle.mass_kg);
            opm.effective_area_m2 = scenario.pushing_area_m2_kg()[0] * opm.mass_kg;
            opm.manoeuvres =
                burns::read(&scenario, [&trajectory, &impulses], track.epoch, |t_s| {
                    placement.icrf_from_synodic(gravity, t_s)
                })?;
            track.burns = Some(opm);
        }
        if scenario.vehicle.inertia_kg_m2.is_some() {
            let tick_s = scenario.simulation.rate_hz.map(f64::recip);
            let recorded = read_attitudes(&trajectory, |t_s| {
                gravity.inertial_from_model(t_s) * gravity.synodic_frame(t_s).model_from_synodic
            })?;
            let close = match folder.join("attitude.csv") {
                path if path.exists() => {
                    read_attitudes(&Columns::read(&path)?, |_| UnitQuaternion::identity())?
                }
                _ => Vec::new(),
            };
            let history = History::new(close, recorded, tick_s);
            let rule = site.attitude(&scenario).map_err(StudyError::from)?;
            track.take_attitudes(gravity, &placement, &rule, history);
        }
        let title = format!(
            "The simulated truth of scenario {}, seed {}, run {}.",
            scenario.name, scenario.seed, scenario.run
        );
        track.comments.insert(0, title);
        Ok(track)
    }

    fn take_states(&mut self, gravity: &dyn Gravity, placement: &Placement, arcs: &[Vec<Sample>]) {
        let (mut room, mut worst) = (MOST_STATES, Miss::default());
        for arc in arcs {
            let placed = |(t_s, state): &Sample| (*t_s, placement.state(*t_s, state));
            let rows: Vec<Sample> = arc.iter().map(placed).collect();
            let state_at = |t_s| placement.state(t_s, &flown::state_at(gravity, arc, t_s));
            let (states, miss) = resample(&rows, state_at, room);
            (room, worst) = (room.saturating_sub(states.len()), worst.max(miss));
            self.arcs.push(states);
        }
        self.orbit_warnings
            .extend(worst.warning("the run is too long, or its rows are not those of one flight"));
    }

    fn take_attitudes(
        &mut self,
        gravity: &dyn Gravity,
        placement: &Placement,
        rule: &AttitudeReference,
        history: History,
    ) {
        let attitude_at = |t_s| {
            placement.icrf_from_model(rule, t_s)
                * gravity.inertial_from_model(t_s).inverse()
                * history.inertial_from_body(t_s)
        };
        self.attitudes = attitude::fill(history.times_s(), attitude_at, MOST_STATES);
        self.attitude_warnings.extend(history.warning);
        let has_made_up_sun = gravity.primary(0.0).name != "Sun";
        if matches!(placement, Placement::Circular(..))
            && rule.pointing() == Pointing::Sun
            && has_made_up_sun
        {
            let detail = "The circular model's Sun is not the real one. Attitudes are as flown against the Sun, but not against the primaries or the burns.";
            self.comments.push(detail.into());
            let advice = "For all three, fly with orbit.model = \"ephemeris\"";
            self.attitude_warnings
                .push(Warning::new("circular-model", format!("{detail} {advice}")));
        }
    }
}

/// The run's synodic states.
fn read_states(trajectory: &Columns) -> Result<Vec<Sample>, ExportError> {
    let rows = trajectory.numbers([
        "t_s", "x_km", "y_km", "z_km", "vx_km_s", "vy_km_s", "vz_km_s",
    ])?;
    let sample = |row: &[f64; 7]| {
        (
            row[0],
            OrbitState::from_vector(&Vector6::from_column_slice(&row[1..])),
        )
    };
    Ok(rows.iter().map(sample).collect())
}

/// The same in the model's frame, cut into segments.
fn read_arcs(
    rows: &[Sample],
    [trajectory, impulses]: [&Columns; 2],
    gravity: &dyn Gravity,
    has_burns: bool,
) -> Result<Vec<Vec<Sample>>, ExportError> {
    let jumps = impulses.numbers(["t_s", "dv_x_m_s", "dv_y_m_s", "dv_z_m_s"])?;
    let edges_s = match has_burns {
        true => flown::burn_edges_s(&trajectory.numbers(["t_s", "delta_v_m_s"])?, &jumps),
        false => Vec::new(),
    };
    Ok(flown::split(gravity, rows, &jumps, &edges_s))
}

fn read_attitudes(
    trajectory: &Columns,
    inertial_from_table: impl Fn(f64) -> UnitQuaternion<f64>,
) -> Result<Vec<Row>, ExportError> {
    let columns = [
        "t_s",
        "qw",
        "qx",
        "qy",
        "qz",
        "rate_x_rad_s",
        "rate_y_rad_s",
        "rate_z_rad_s",
    ];
    let mut rows = Vec::new();
    for [t_s, w, x, y, z, rate @ ..] in trajectory.numbers(columns)? {
        let quaternion = Quaternion::new(w, x, y, z);
        if !(0.5..2.0).contains(&quaternion.norm()) {
            return Err(ExportError::Input(format!(
                "{}: the quaternion at t_s = {t_s} is not a rotation",
                trajectory.name
            )));
        }
        rows.push(Row {
            t_s,
            inertial_from_body: inertial_from_table(t_s)
                * UnitQuaternion::new_normalize(quaternion),
            rate_body_rad_s: Vector3::from(rate),
        });
    }
    Ok(rows)
}
