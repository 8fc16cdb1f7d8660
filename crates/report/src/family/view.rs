//! A family in the 3D view: a path for each member.

use halokeep_astro::Reference;
use halokeep_orbits::{Member, OrbitError, PeriodicOrbit, PeriodicReference, Trace};
use serde_json::{Value, json};

use super::figure::{drawn, is_ordered_by_perilune, marked_points, shade};
use crate::{
    clock::Clock,
    number::{figure, significant},
    view::{FINE_RAD, Knot, Stage, march, path},
};

const MOST_MEMBERS: usize = 400;
/// In all members; they take about 2.5 MB of the page.
const MOST_KNOTS: usize = 160_000;
/// In one member. The steps lengthen to keep near the first, and a path is cut at the second.
const USUAL_PATH: usize = 2500;
const LONGEST_PATH: usize = 20_000;

/// The caption, and `SceneData` of `script/types.d.ts`.
pub(super) fn scene(trace: &Trace) -> Result<Option<(String, Value)>, OrbitError> {
    let (members, system) = (&trace.members, &trace.family.system);
    let stage = Stage {
        gravity: system,
        system: Some(system),
        ephemeris: None,
    };
    let backdrop = drawn(members, is_ordered_by_perilune(trace));
    if backdrop.is_empty() {
        return Ok(None);
    }
    let first = trace.given.map_or(backdrop[backdrop.len() / 2], |it| it.0);
    let samples = backdrop
        .iter()
        .map(|&at| knots(&stage, &members[at].orbit, FINE_RAD));
    let samples = samples.collect::<Result<Vec<_>, _>>()?;
    let longest = samples.iter().map(Vec::len).fold(1, usize::max);
    let step_rad = FINE_RAD * (longest as f64 / USUAL_PATH as f64).max(1.0);
    let stride = members
        .len()
        .div_ceil((MOST_KNOTS / longest.min(USUAL_PATH)).min(MOST_MEMBERS));
    let is_kept = |at: &usize| at.is_multiple_of(stride) || *at == first || backdrop.contains(at);
    let kept: Vec<usize> = (0..members.len()).filter(is_kept).collect();

    let mut paths = Vec::new();
    for &at in &kept {
        let knots = knots(&stage, &members[at].orbit, step_rad)?;
        let mut data = path(&stage, &knots);
        data["end_s"] = knots.last().map_or(0.0, |knot| knot.t_s).into();
        data["member"] = json!({
            "label": format!("{} of {}", at + 1, members.len()),
            "colour": shade(backdrop.partition_point(|&it| it < at), backdrop.len()).css(),
            "backdrop": backdrop.contains(&at),
            "facts": facts(&members[at]),
        });
        paths.push(data);
    }
    let periods_s = members.iter().map(|it| system.seconds(it.orbit.period));
    let longest_s = periods_s.fold(0.0, f64::max);
    let places_km = samples.iter().flatten().map(|knot| knot.position_km);
    let places: Vec<_> = places_km.map(|it| it / system.length_km()).collect();
    let scene = json!({
        "clock": Clock::new(longest_s).describe(),
        "inertial": "the rotating axes at t = 0",
        "sky": stage.sky(0.0, longest_s, &marked_points(trace, &places), false),
        "paths": paths,
        "first": kept.partition_point(|&at| at < first),
    });
    let mut caption = String::from("The bodies are drawn to scale. Colour runs along the family.");
    if kept.len() < members.len() {
        caption += &format!(" The slider holds {} of its members.", kept.len());
    }
    Ok(Some((caption, scene)))
}

/// One period, through any surface.
fn knots(stage: &Stage, orbit: &PeriodicOrbit, step_rad: f64) -> Result<Vec<Knot>, OrbitError> {
    let system = orbit.system.point_masses();
    let reference = PeriodicReference::new(&PeriodicOrbit { system, ..*orbit })?;
    let position_km = |t_s| reference.state_at(t_s).position_km;
    let start = Knot {
        t_s: 0.0,
        position_km: position_km(0.0),
    };
    let end_s = reference.period_s();
    let rest = march(stage, start, end_s, step_rad, LONGEST_PATH, |t_s| {
        Some(position_km(t_s))
    });
    Ok([start].into_iter().chain(rest).collect())
}

fn facts(
    Member {
        orbit, properties, ..
    }: &Member,
) -> Value {
    let km = |length_km: f64| format!("{} km", figure(length_km));
    let days = orbit.system.days(orbit.period);
    json!([
        ["Period", format!("{} d", significant(days, 6))],
        ["Jacobi constant", format!("{:.6}", properties.jacobi)],
        ["Stability index", figure(properties.stability.index)],
        ["Closest approach", km(properties.perilune_km)],
        ["Az", km(properties.az_km.round())],
    ])
}
