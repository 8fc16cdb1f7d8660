//! A run in the 3D view: its path and error, its attitude and thrust, and its events.

use halokeep_astro::cr3bp::LibrationPoint;
use halokeep_bus::EventKind;
use halokeep_study::{
    Record, Study,
    record::{LoggedEvent, axis_columns},
};
use nalgebra::{Quaternion, UnitQuaternion, Vector3};
use serde_json::{Value, json};

use super::flown::Flown;
use crate::{
    clock::Clock,
    embed::{linear, relative},
    plot::{Colour, Symbol},
    view::{FINE_RAD, Stage, march, path, quaternions},
};

const MOST_EVENTS: usize = 1500;
const LONGEST_DETAIL: usize = 160;

/// The kinds of event that are marked. If there are too many, the later kinds go first.
const MARKS: [(EventKind, &str, Symbol, Colour); 8] = [
    (EventKind::Lost, "lost", Symbol::Cross, Colour::INK),
    (EventKind::Fault, "fault", Symbol::Cross, Colour::RED),
    (EventKind::Impact, "impact", Symbol::Cross, Colour::PURPLE),
    (
        EventKind::Isolation,
        "isolated",
        Symbol::Diamond,
        Colour::GREEN,
    ),
    (
        EventKind::Detection,
        "detected",
        Symbol::Triangle,
        Colour::AMBER,
    ),
    (EventKind::Burn, "burn", Symbol::Circle, Colour::AMBER),
    (
        EventKind::BurnSkipped,
        "burn put off",
        Symbol::Cross,
        Colour::GREY,
    ),
    (
        EventKind::Desaturation,
        "desaturation",
        Symbol::Diamond,
        Colour::PURPLE,
    ),
];

/// The caption, and `SceneData` of `script/types.d.ts`.
pub(super) fn scene(study: &Study, record: &Record) -> Option<(String, Value)> {
    let site = study.site();
    let stage = Stage::of(site);
    let flown = Flown {
        stage: &stage,
        reference: site.reference().map(AsRef::as_ref),
    };
    let mut knots = flown.knots(&record.rows);
    let (from_s, last) = (knots.first()?.t_s, *knots.last()?);
    let errors_km: Vec<_> = knots.iter().map(|knot| flown.error_km(knot)).collect();
    // A run shorter than a revolution is shown against the whole of one.
    if let Some(reference) = flown.reference {
        let to_s = reference.period_s().min(reference.end_s()).max(last.t_s);
        let wanted_km = |t_s| Some(reference.state_at(t_s).position_km);
        knots.extend(march(&stage, last, to_s, FINE_RAD, 2000, wanted_km));
    }
    let mut orbit = path(&stage, &knots);
    orbit["end_s"] = last.t_s.into();
    if let Some(reference) = flown.reference {
        orbit["error"] = components(&errors_km, 1e-4);
        orbit["period_s"] = reference.period_s().into();
    }

    let clock = Clock::new(last.t_s);
    let points = [LibrationPoint::L1, LibrationPoint::L2];
    let mut scene = json!({
        "clock": clock.describe(),
        "inertial": match (study.epoch(), stage.system) {
            (Some(_), _) => "ICRF",
            (None, Some(_)) => "the rotating axes at t = 0",
            (None, None) => "",
        },
        "sky": stage.sky(from_s, knots.last()?.t_s, &points, true),
        "paths": [orbit],
    });
    let vehicle = Vehicle::new(record, from_s);
    scene["vehicle"] = vehicle.describe(last.t_s);
    let (events, left_out) = events(record, &vehicle, from_s);
    scene["events"] = events;

    let mut caption = String::from("The bodies are drawn to scale.");
    if from_s > record.rows.first()?[0] {
        let start = clock.text(from_s);
        caption += &format!(" The run is too long to show whole, so the view starts at {start}.");
    }
    if left_out {
        caption += " Not every event is marked; events.csv has all.";
    }
    Some((caption, scene))
}

/// A column for each component, good to `tolerance` times its own size.
fn components(all: &[Vector3<f64>], tolerance: f64) -> Value {
    let column = |axis: usize| {
        let values: Vec<f64> = all.iter().map(|vector| vector[axis]).collect();
        relative(&values, tolerance)
    };
    (0..3).map(column).collect()
}

/// What the rows say of the vehicle, in the view's axes.
struct Vehicle {
    times_s: Vec<f64>,
    view_from_body: Option<Vec<UnitQuaternion<f64>>>,
    /// The thrust in N, or without attitude the acceleration in m/s².
    pushes: Vec<Vector3<f64>>,
}

impl Vehicle {
    fn new(record: &Record, from_s: f64) -> Self {
        let start = record.rows.partition_point(|row| row[0] <= from_s);
        let rows = &record.rows[start.saturating_sub(1)..];
        let find = |name: &str| record.columns.iter().position(|column| column == name);
        let triple = |row: &[f64], at: usize| Vector3::from_column_slice(&row[at..at + 3]);
        let view_from_body: Option<Vec<_>> = find("qw").map(|at| {
            let quaternion = |row: &Vec<f64>| Quaternion::from_parts(row[at], triple(row, at + 1));
            let all = rows.iter().map(quaternion);
            all.map(UnitQuaternion::from_quaternion).collect()
        });
        let [first, ..] = match view_from_body {
            Some(_) => axis_columns("force", "n"),
            None => axis_columns("acceleration", "m_s2"),
        };
        let column = find(&first);
        let pushes = rows.iter().enumerate().map(|(index, row)| {
            let push = column.map_or_else(Vector3::zeros, |at| triple(row, at));
            (view_from_body.as_ref()).map_or(push, |attitudes| attitudes[index] * push)
        });
        Self {
            times_s: rows.iter().map(|row| row[0]).collect(),
            pushes: pushes.collect(),
            view_from_body,
        }
    }

    fn describe(&self, end_s: f64) -> Value {
        let mut data = json!({ "t": linear(self.times_s.iter().copied(), 1e-11 * end_s) });
        if let Some(attitudes) = &self.view_from_body {
            data["rotating_from_body"] = quaternions(attitudes.iter().copied(), 1e-5);
        }
        if self.pushes.iter().any(|push| push.norm() > 0.0) {
            data["push"] = components(&self.pushes, 1e-4);
        }
        data
    }

    /// What acts from the row at exactly this time, if there is one.
    fn push_at(&self, t_s: f64) -> Option<Vector3<f64>> {
        let index = self.times_s.partition_point(|&row_s| row_s < t_s);
        (*self.times_s.get(index)? == t_s).then(|| self.pushes[index])
    }
}

/// The events to mark, and whether any are left out.
fn events(record: &Record, vehicle: &Vehicle, from_s: f64) -> (Value, bool) {
    let mut marked = MARKS.iter().flat_map(|mark| {
        let latest_first = record.events.iter().rev();
        let own = latest_first.filter(move |it| it.kind == mark.0 && it.t_s >= from_s);
        own.map(move |event| (event, mark))
    });
    let mut kept: Vec<_> = marked.by_ref().take(MOST_EVENTS).collect();
    kept.reverse();
    kept.sort_by(|a, b| a.0.t_s.total_cmp(&b.0.t_s));
    let events = kept.into_iter().map(|(event, (_, name, symbol, colour))| {
        let mut data = json!({
            "t": event.t_s,
            "name": name,
            "detail": event.detail.chars().take(LONGEST_DETAIL).collect::<String>(),
            "symbol": symbol.name(),
            "colour": colour.css(),
        });
        if let Some(unit) = direction(record, vehicle, event) {
            data["direction"] = unit.iter().map(|it| (1e3 * it).round() / 1e3).collect();
        }
        data
    });
    // The record itself holds no more than this.
    let is_cut = record.events.len() >= 20_000;
    (events.collect(), marked.next().is_some() || is_cut)
}

/// That of a burn's impulse, or of its thrust as it starts.
fn direction(record: &Record, vehicle: &Vehicle, event: &LoggedEvent) -> Option<Vector3<f64>> {
    if event.kind != EventKind::Burn {
        return None;
    }
    let later = &record.impulses[record.impulses.partition_point(|it| it.t_s < event.t_s)..];
    let mut at_once = later.iter().take_while(|it| it.t_s == event.t_s);
    let impulse = at_once.find(|it| it.kind.name() == event.kind.name());
    let vector = (impulse.map(|it| it.delta_v_m_s)).or_else(|| vehicle.push_at(event.t_s))?;
    (vector.try_normalize(0.0)).filter(|unit| unit.sum().is_finite())
}
