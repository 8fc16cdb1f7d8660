//! Decides when to sample a run, and passes the samples on.

use std::time::Instant;

use halokeep_bus::{Event, EventKind, Events, SAME_INSTANT_S};
use nalgebra::Vector3;

use super::alarms::Alarms;
use super::doubts::Doubts;
use super::slews::Slews;
use super::trajectory::Trajectory;
use super::{
    Greatest, LoggedEvent, LoggedImpulse, Outcome, Probe, RUN_FORMAT, Record, Sink, SolverCounts,
    Summary, View,
};
use crate::assemble::ClosedLoop;
use crate::run::Observer;
use crate::units::DAY_S;
use crate::{RunSeed, Study, StudyError};

const MOST_ROWS: usize = 8192;
const MOST_EVENTS: usize = 20_000;

pub(crate) struct Recorder<'a> {
    study: &'a Study,
    sink: &'a mut dyn Sink,
    trajectory: Trajectory<'a>,
    probes: Vec<Box<dyn Probe>>,
    alarms: Alarms<'a>,
    doubts: Doubts<'a>,
    /// The starts and ends of faults still to come, latest first.
    injections: Vec<LoggedEvent>,
    apolunes_s: Vec<f64>,
    next_row_s: f64,
    last_row_s: f64,
    thrust_body_n: Vector3<f64>,
    slews: Slews,
    rows_seen: u64,
    /// One row in this many is kept in memory.
    stride: u64,
    row: Vec<f64>,
    started: Instant,
    record: Record,
}

fn view<'a>(rig: &'a ClosedLoop, events: &'a Events) -> View<'a> {
    View {
        plant: &rig.plant,
        computer: &rig.computer,
        readings: &rig.readings,
        events: events.as_slice(),
    }
}

impl<'a> Recorder<'a> {
    pub fn new(
        study: &'a Study,
        seed: RunSeed,
        rig: &ClosedLoop,
        probes: Vec<Box<dyn Probe>>,
        sink: &'a mut dyn Sink,
    ) -> Result<Self, StudyError> {
        let trajectory = Trajectory::new(study);
        let mut columns = trajectory.columns();
        columns.extend(probes.iter().flat_map(|probe| probe.columns()));
        match study.site().is_ephemeris() {
            true => sink.begin_sunlit(&columns)?,
            false => sink.begin(&columns)?,
        }
        let scenario = study.scenario();
        let mut injections = Vec::new();
        for fault in scenario.faults.iter().rev() {
            let logged = |t_s, kind| LoggedEvent {
                t_s,
                kind,
                detail: format!("{}: {}", fault.component, fault.kind),
                monitor: None,
            };
            injections.extend(fault.end_s.map(|end_s| logged(end_s, EventKind::FaultEnd)));
            injections.push(logged(fault.start_s, EventKind::Fault));
        }
        injections.sort_by(|a, b| b.t_s.total_cmp(&a.t_s));
        let summary = Summary {
            format: RUN_FORMAT,
            scenario: scenario.name.clone(),
            seed: seed.seed,
            run: seed.run,
            epoch: study.epoch().map(|epoch| epoch.to_string()),
            ..Summary::default()
        };
        Ok(Self {
            study,
            sink,
            trajectory,
            probes,
            alarms: Alarms::new(&scenario.faults, &scenario.suite()),
            doubts: Doubts::new(study, &rig.computer),
            injections,
            apolunes_s: study.site().times_at_phase_s(0.0, study.duration_s()),
            next_row_s: 0.0,
            last_row_s: f64::NEG_INFINITY,
            thrust_body_n: Vector3::zeros(),
            slews: Slews::default(),
            rows_seen: 0,
            stride: 1,
            row: Vec::new(),
            started: Instant::now(),
            record: Record {
                summary,
                columns,
                rows: Vec::new(),
                events: Vec::new(),
                impulses: Vec::new(),
                apolune_errors_km: Vec::new(),
                panels: Vec::new(),
                solves: None,
                wall_s: 0.0,
            },
        })
    }

    fn is_ticking(&self) -> bool {
        self.study.scenario().simulation.rate_hz.is_some()
    }

    fn row_after_s(&self, t_s: f64) -> f64 {
        let interval_s = self.study.record_interval_s;
        (((t_s + SAME_INSTANT_S) / interval_s).floor() + 1.0) * interval_s
    }

    fn is_apolune(&self, t_s: f64) -> bool {
        self.apolunes_s
            .get(self.record.apolune_errors_km.len())
            .is_some_and(|&next_s| next_s <= t_s + SAME_INSTANT_S)
    }

    fn sample(&mut self, rig: &ClosedLoop, events: &Events) -> Result<Option<String>, StudyError> {
        let (view, t_s) = (view(rig, events), rig.plant.truth().t_s);
        self.row.clear();
        let error_km = self.trajectory.sample(&view, &mut self.row);
        self.probes
            .iter_mut()
            .for_each(|probe| probe.sample(&view, &mut self.row));
        if self.row.len() != self.record.columns.len() {
            let (given, named) = (self.row.len(), self.record.columns.len());
            return Err(StudyError::Failed(format!(
                "the probes gave {given} values for {named} columns"
            )));
        }
        self.sink.row(&self.row)?;
        if self.rows_seen.is_multiple_of(self.stride) {
            self.record.rows.push(self.row.clone());
        }
        if self.record.rows.len() > MOST_ROWS {
            self.record.rows = std::mem::take(&mut self.record.rows)
                .into_iter()
                .step_by(2)
                .collect();
            self.stride *= 2;
        }
        (self.rows_seen, self.last_row_s, self.next_row_s) =
            (self.rows_seen + 1, t_s, self.row_after_s(t_s));

        let Some(error_km) = error_km else {
            return Ok(None);
        };
        if self.is_apolune(t_s) {
            self.record.apolune_errors_km.push((t_s, error_km));
        }
        let (day, limit_km) = (t_s / DAY_S, self.study.lost_km);
        Ok((error_km > limit_km).then(|| {
            format!("on day {day:.1} the position error reached {error_km:.0} km, past the {limit_km:.0} km of simulation.lost_km")
        }))
    }

    fn log_events(&mut self, t_s: f64, events: &mut Events) -> Result<(), StudyError> {
        while let Some(injection) = self
            .injections
            .pop_if(|next| next.t_s <= t_s + SAME_INSTANT_S)
        {
            self.log(injection)?;
        }
        if !events.as_slice().is_empty() {
            for event in events.drain() {
                self.alarms.note(t_s, &event);
                self.log(LoggedEvent {
                    t_s,
                    kind: event.kind,
                    detail: describe(&event),
                    monitor: event.monitor,
                })?;
            }
        }
        Ok(())
    }

    fn log(&mut self, event: LoggedEvent) -> Result<(), StudyError> {
        self.sink.event(&event)?;
        if self.record.events.len() < MOST_EVENTS {
            self.record.events.push(event);
        }
        Ok(())
    }
}

impl Observer for Recorder<'_> {
    type Output = Record;

    fn observe(&mut self, rig: &ClosedLoop, events: &Events) {
        let view = view(rig, events);
        self.doubts.observe(&view);
        self.probes
            .iter_mut()
            .for_each(|probe| probe.observe(&view));
    }

    fn is_done(&self) -> bool {
        self.sink.is_done() || self.probes.iter().any(|probe| probe.is_done())
    }

    /// A loop with a fixed rate records on its own steps instead.
    fn next_stop_s(&self, t_s: f64) -> f64 {
        if self.is_ticking() {
            return f64::INFINITY;
        }
        let apolune = self.record.apolune_errors_km.len() + usize::from(self.is_apolune(t_s));
        self.row_after_s(t_s).min(
            self.apolunes_s
                .get(apolune)
                .copied()
                .unwrap_or(f64::INFINITY),
        )
    }

    fn record(
        &mut self,
        rig: &ClosedLoop,
        events: &mut Events,
    ) -> Result<Option<String>, StudyError> {
        let (t_s, impulses) = (rig.plant.truth().t_s, &rig.plant.loads().impulses);
        let due =
            !self.is_ticking() || t_s + SAME_INSTANT_S >= self.next_row_s || self.is_apolune(t_s);
        self.slews.step(rig.plant.truth(), self.sink)?;
        // Every change of thrust gets a row, so that the orbit can be flown again from the table.
        let thrust_n = rig.plant.loads().thrust_body_n;
        let thrust_changed = std::mem::replace(&mut self.thrust_body_n, thrust_n) != thrust_n;
        let notable = !impulses.is_empty()
            || (thrust_changed && self.study.site().three_body.is_some())
            || events
                .as_slice()
                .iter()
                .any(|event| event.kind != EventKind::Rejection);
        let lost = if due || notable {
            self.sample(rig, events)?
        } else {
            None
        };
        self.log_events(t_s, events)?;
        for impulse in impulses.iter().filter(|_| lost.is_none()) {
            let (site, jump_m_s) = (self.study.site(), &impulse.delta_v_m_s);
            let synodic_m_s = site
                .gravity
                .synodic_frame(t_s)
                .model_from_synodic
                .inverse_transform_vector(jump_m_s);
            if self.record.impulses.len() < MOST_EVENTS {
                self.record.impulses.push(LoggedImpulse {
                    t_s,
                    kind: impulse.kind,
                    delta_v_m_s: synodic_m_s,
                });
            }
            let to_sun_km = site.gravity.sun_position_km(t_s) - rig.plant.truth().orbit.position_km;
            match site.is_ephemeris() {
                true => self.sink.sunlit_impulse(
                    t_s,
                    impulse.kind,
                    &synodic_m_s,
                    jump_m_s.angle(&to_sun_km).to_degrees(),
                )?,
                false => self.sink.impulse(t_s, impulse.kind, &synodic_m_s)?,
            }
        }
        Ok(lost)
    }

    fn finish(
        mut self,
        rig: &ClosedLoop,
        events: &mut Events,
        mut lost: Option<String>,
    ) -> Result<Record, StudyError> {
        let t_s = rig.plant.truth().t_s;
        self.slews.finish(rig.plant.truth(), self.sink)?;
        if self.last_row_s < t_s {
            lost = lost.or(self.sample(rig, events)?);
        }
        if self.record.rows.last().is_none_or(|row| row[0] < t_s) {
            self.record.rows.push(self.row.clone());
        }
        self.log_events(t_s, events)?;
        let (view, summary) = (view(rig, events), &mut self.record.summary);
        summary.duration_s = t_s;
        summary.outcome = if lost.is_some() {
            Outcome::Lost
        } else {
            Outcome::Completed
        };
        summary.reason = lost.map(|what| what + &thrust_note(self.study, rig));
        let worst_km = self
            .record
            .apolune_errors_km
            .iter()
            .map(|&(_, error_km)| error_km)
            .reduce(f64::max);
        summary.apolune_error_km = worst_km.map(|max| Greatest { max });
        self.record.solves = rig
            .computer
            .controller()
            .and_then(|controller| controller.solves());
        summary.solver = (self.record.solves.as_ref()).map(|log| SolverCounts {
            solves: log.solves,
            failures: log.failures,
            fallbacks: log.fallbacks,
        });
        summary.faults = std::mem::take(&mut self.alarms.outcomes);
        summary.faults.retain(|fault| fault.injected_s <= t_s);
        summary.false_alarms = Some(self.alarms.false_alarms);
        self.trajectory.finish(&view, summary);
        self.probes
            .iter_mut()
            .for_each(|probe| probe.finish(&view, summary));
        super::doubts::bound::report(self.study, &self.record.apolune_errors_km, summary);
        // Some of the tests read the probes' figures.
        let doubts = self.doubts.finish(&view, summary);
        summary.warnings.splice(..0, doubts);
        if let Some(detail) = summary.reason.clone() {
            self.log(LoggedEvent {
                t_s,
                kind: EventKind::Lost,
                detail,
                monitor: None,
            })?;
        }
        self.record.panels = self.trajectory.panels();
        self.record
            .panels
            .extend(self.probes.iter().flat_map(|probe| probe.panels()));
        self.record.wall_s = self.started.elapsed().as_secs_f64();
        Ok(self.record)
    }
}

/// The end of a loss's reason, if the thrust explains it.
fn thrust_note(study: &Study, rig: &ClosedLoop) -> String {
    let vehicle = &study.scenario().vehicle;
    let (t_s, spent_m_s) = (rig.plant.truth().t_s, rig.plant.spent().delta_v_m_s);
    if t_s == 0.0 || study.site().three_body.is_none() {
        return String::new();
    }
    if spent_m_s == 0.0 {
        return "; no burn had been made".to_owned();
    }
    let fraction = |most_n: f64| spent_m_s * vehicle.mass_kg / (most_n * t_s);
    match vehicle.max_thrust_n {
        Some(most_n) if fraction(most_n) > 0.5 => {
            format!("; the thrust was mostly at its limit, vehicle.max_thrust_n = {most_n:?}")
        }
        _ => String::new(),
    }
}

fn describe(event: &Event) -> String {
    let part = event
        .component
        .map_or_else(String::new, |component| format!("{component}: "));
    let number = event.value.map_or_else(String::new, |(value, unit)| {
        // Four significant figures.
        let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
        format!(" {rounded:?} {unit}")
    });

    format!("{part}{}{number}", event.detail)
        .trim_end()
        .to_owned()
}
