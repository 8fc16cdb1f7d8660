//! A reference trajectory as a track.

use halokeep_astro::{AttitudeReference, Pointing};
use halokeep_orbits::{Burn, EclipseLog, Sample, spacing_s};
use nalgebra::UnitQuaternion;

use super::spacing::{Miss, refine};
use super::{ExportError, MOST_STATES, Track, attitude};
use crate::record::{DatedEclipse, Warning};
use crate::reference::{Built, OrbitSettings};

impl Track {
    /// The first `revolutions` of a reference, and the attitude that `pointing` gives along it.
    ///
    /// States are `step_s` apart, or without it as close as interpolation of degree 7 needs. A new arc starts at each burn.
    pub fn of_reference(
        settings: &OrbitSettings,
        built: &Built,
        revolutions: f64,
        step_s: Option<f64>,
        pointing: Pointing,
    ) -> Result<Self, ExportError> {
        let (gravity, reference) = (built.gravity.as_ref(), built.reference.as_ref());
        let end_s = reference
            .time_at_phase_s(reference.start_phase() + revolutions)
            .min(reference.end_s())
            .round();
        if end_s.is_nan() || end_s < 1.0 {
            return Err(ExportError::Input(format!(
                "{revolutions:?} revolutions last less than a second"
            )));
        }
        let shortest_s = (end_s / MOST_STATES as f64).max(1e-3);
        if let Some(step_s) = step_s.filter(|step_s| !(shortest_s..=end_s).contains(step_s)) {
            return Err(ExportError::Input(format!(
                "the step is {step_s:?} s; for this span it must be from {shortest_s:.3} to {end_s}"
            )));
        }
        let rule = AttitudeReference::new(
            pointing,
            UnitQuaternion::identity(),
            gravity,
            Some(reference),
        );
        let (mut track, placement, sky) = Self::three_body(settings, built, end_s)?;
        let attitude_at = |t_s| {
            placement.icrf_from_model(&rule, t_s)
                * rule.model_from_body(gravity, t_s, &reference.state_at(t_s))
        };
        track.has_fixed_step = step_s.is_some();
        if let Some((_, reference)) = &built.real {
            let burns = reference.burns().iter().filter(|burn| burn.t_s < end_s);
            track.reference_burns = burns.copied().collect();
            track.delta_v_m_s_per_year = Some(reference.delta_v_m_s_per_year(end_s));
            track.orbit_warnings = built.transition_warnings(settings, end_s);
        }
        let eclipses = built.passages(&sky, EclipseLog::new(&sky), end_s);
        track.eclipses = Some(DatedEclipse::list(&eclipses, track.epoch));
        track.start_phase = Some(reference.start_phase());

        let (mut from_s, mut miss, mut count) = (0.0, Miss::default(), 0);
        let burns = track.reference_burns.clone();
        for burn in burns.iter().map(Some).chain([None]) {
            let to_s = burn.map_or(end_s, |burn| burn.t_s);
            let mut arc = states(
                built,
                [from_s, to_s],
                step_s,
                MOST_STATES.saturating_sub(count),
            )?;
            if let (Some(burn), Some((_, last))) = (burn, arc.last_mut()) {
                *last = last.kicked(&-burn.delta_v_m_s);
                track.comments.push(comment(burn, &track));
            }
            for (t_s, state) in &mut arc {
                *state = placement.state(*t_s, state);
            }
            let state_at = |t_s| placement.state(t_s, &reference.state_at(t_s));
            miss = miss.max(refine(
                &mut arc,
                state_at,
                track.room().saturating_sub(count),
            ));
            let times_s = arc
                .iter()
                .skip(usize::from(count > 0))
                .map(|sample| sample.0);
            track
                .attitudes
                .extend(times_s.map(|t_s| (t_s, attitude_at(t_s))));
            (from_s, count) = (to_s, count + arc.len());
            track.arcs.push(arc);
        }

        let advice = "give a shorter --step-s";
        track.orbit_warnings.extend(miss.warning(advice));
        let miss_deg = (track.attitudes.windows(2))
            .map(|ends| attitude::miss_rad(&ends[0], &ends[1], attitude_at).to_degrees())
            .fold(0.0, f64::max);
        if miss_deg > 0.1 {
            let detail = format!(
                "interpolating between these attitudes is wrong by up to {miss_deg:.1}°; {advice}"
            );
            track
                .attitude_warnings
                .push(Warning::new("sparse-attitude", detail));
        }
        Ok(track)
    }
}

fn comment(burn: &Burn, track: &Track) -> String {
    let (size_m_s, date) = (burn.delta_v_m_s.norm(), track.epoch + burn.t_s);
    format!("A burn of {size_m_s:.6} m/s starts a new segment at {date} UTC.")
}

/// At most `room` states of the reference, from one time to another inclusive.
fn states(
    built: &Built,
    [from_s, to_s]: [f64; 2],
    step_s: Option<f64>,
    room: usize,
) -> Result<Vec<Sample>, ExportError> {
    let (gravity, reference) = (built.gravity.as_ref(), built.reference.as_ref());
    let mut arc: Vec<Sample> = vec![(from_s, reference.state_at(from_s))];
    while let Some(last) = arc.last().filter(|last| last.0 < to_s) {
        if arc.len() > room {
            return Err(ExportError::Input(format!(
                "a message holds at most {MOST_STATES} states; export fewer revolutions"
            )));
        }
        let left_s = to_s - last.0;
        let t_s = match step_s {
            Some(step_s) => {
                step_s
                    * (((from_s + 1e-3) / step_s).floor() * f64::from(from_s > 0.0)
                        + arc.len() as f64)
            }
            // Sharing out what is left avoids a last step of almost nothing.
            None => last.0 + (left_s / (left_s / spacing_s(gravity, last)).ceil()).ceil(),
        };
        let t_s = if t_s < to_s - 1e-3 { t_s } else { to_s };
        arc.push((t_s, reference.state_at(t_s)));
    }
    Ok(arc)
}
