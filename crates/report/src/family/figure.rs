//! A family of periodic orbits as one figure.

use halokeep_astro::cr3bp::{LibrationPoint, Primary, SynodicState};
use halokeep_orbits::{Kind, Member, OrbitError, Trace};
use nalgebra::Vector3;

use crate::plot::{Axis, Chart, Colour, Figure, Series, Symbol};

/// More paths than this would blur together.
const PATHS: usize = 28;
const POINTS: [LibrationPoint; 5] = [
    LibrationPoint::L1,
    LibrationPoint::L2,
    LibrationPoint::L3,
    LibrationPoint::L4,
    LibrationPoint::L5,
];

/// Three views of the family, above its period, Jacobi constant and stability.
///
/// Colour runs along the family, and is the same in all six charts.
pub fn figure(trace: &Trace) -> Result<Figure, OrbitError> {
    let system = &trace.family.system;
    let kind = trace.family.named_kind();
    let by_perilune = is_ordered_by_perilune(trace);
    let drawn = drawn(&trace.members, by_perilune).into_iter();
    let drawn: Vec<&Member> = drawn.map(|index| &trace.members[index]).collect();
    let colour = |index: usize| shade(index, drawn.len());
    let paths = drawn
        .iter()
        .map(|member| member.orbit.path(5))
        .collect::<Result<Vec<_>, _>>()?;

    let secondary = system.name(Primary::Smaller);
    let widest_km = drawn
        .iter()
        .map(|member| member.properties.apolune_km)
        .fold(0.0, f64::max);
    let (unit_km, unit) = match widest_km {
        1e6.. => (1e6, "million km"),
        5e3.. => (1e3, "1000 km"),
        _ => (1.0, "km"),
    };
    let place = |position: Vector3<f64>| {
        (position - system.position_of(Primary::Smaller)) * system.length_km() / unit_km
    };
    let places: Vec<_> = paths.iter().flatten().map(SynodicState::position).collect();
    let points = marked_points(trace, &places);
    let points_name = match points[..] {
        [point] => format!("{point:?}"),
        _ => "libration points".into(),
    };
    let larger = system.position_of(Primary::Larger);
    let larger = (!by_perilune && is_among(&places, larger)).then(|| place(larger));
    let view = |title: &str, across: usize, up: usize| {
        let axis = |index: usize| {
            Axis::linear(format!(
                "{} from the {secondary} ({unit})",
                ["x", "y", "z"][index]
            ))
        };
        let project =
            |state: &SynodicState| (place(state.position())[across], place(state.position())[up]);
        let line = |(index, path): (usize, &Vec<_>)| {
            Series::line("", path.iter().map(project))
                .colour(colour(index))
                .width(1.0)
        };
        Chart::new(title, axis(across), axis(up))
            .with_all(paths.iter().enumerate().map(line))
            .with(Series::disc(
                secondary,
                (0.0, 0.0),
                system.radius_km(Primary::Smaller) / unit_km,
            ))
            .with_all(larger.map(|centre| {
                let radius = system.radius_km(Primary::Larger) / unit_km;
                Series::disc(
                    system.name(Primary::Larger),
                    (centre[across], centre[up]),
                    radius,
                )
                .colour(Colour::nth(0))
            }))
            .with_all((!points.is_empty()).then(|| {
                let places = points
                    .iter()
                    .map(|&point| place(system.libration_point(point)));
                Series::scatter(&points_name, places.map(|at| (at[across], at[up])))
                    .symbol(Symbol::Cross)
                    .colour(Colour::INK)
            }))
            .equal_aspect()
    };

    let closest = || Axis::log(format!("closest approach to the {secondary} (km)"));
    let jacobi = || Axis::linear("Jacobi constant");
    let along = |title: &str, y: Axis, value: &dyn Fn(&Member) -> f64| {
        let at = |member: &Member| match by_perilune {
            true => (member.properties.perilune_km, value(member)),
            false => (member.properties.jacobi, value(member)),
        };
        let dot = |(index, member): (usize, &&Member)| {
            Series::scatter("", [at(member)]).colour(colour(index))
        };
        let changes = trace.changes.iter().map(|change| at(&change.at));
        Chart::new(title, if by_perilune { closest() } else { jacobi() }, y)
            .with(Series::line("", trace.members.iter().map(at)).colour(Colour::GREY))
            .with_all(drawn.iter().enumerate().map(dot))
            .with(
                Series::scatter("stability change", changes)
                    .symbol(Symbol::Diamond)
                    .colour(Colour::RED),
            )
    };
    let name = match kind {
        Some(Kind::Halo) => format!("{} {} halos", trace.family.point, trace.family.branch),
        None => "The family".into(),
        _ => trace.family.to_string(),
    };
    Ok(Figure::grid(
        3,
        [
            view(&format!("{name}: top"), 0, 1),
            view("Side", 0, 2),
            view("End", 1, 2),
            along("Period", Axis::linear("period (days)"), &|member| {
                system.days(member.orbit.period)
            }),
            match by_perilune {
                true => along("Jacobi constant", jacobi(), &|member| {
                    member.properties.jacobi
                }),
                false => along("Closest approach", closest(), &|member| {
                    member.properties.perilune_km
                }),
            },
            along(
                "Stability",
                Axis::log("stability index").including(1.1),
                &|member| member.properties.stability.index,
            ),
        ],
    ))
}

/// Perilune tells halos apart through every fold; it shrinks by orders of magnitude.
pub(super) fn is_ordered_by_perilune(trace: &Trace) -> bool {
    matches!(trace.family.named_kind(), Some(Kind::Halo | Kind::Lyapunov))
}

/// The colour of one of `count` members that are drawn.
pub(super) fn shade(rank: usize, count: usize) -> Colour {
    Colour::ramp(rank as f64 / (count.max(2) - 1) as f64)
}

/// The point from which the family grows, or else those among the nondimensional `places` that it passes.
pub(super) fn marked_points(trace: &Trace, places: &[Vector3<f64>]) -> Vec<LibrationPoint> {
    let is_marked = |point: &LibrationPoint| match trace.family.named_kind() {
        Some(Kind::Halo | Kind::Lyapunov | Kind::Vertical) => *point == trace.family.point.into(),
        _ => is_among(places, trace.family.system.libration_point(*point)),
    };
    POINTS.into_iter().filter(is_marked).collect()
}

fn is_among(places: &[Vector3<f64>], position: Vector3<f64>) -> bool {
    let passes = |axis: usize, sign: f64| {
        (places.iter()).any(|it| sign * (it[axis] - position[axis]) >= 0.0)
    };
    (0..2).all(|axis| passes(axis, 1.0) && passes(axis, -1.0))
}

/// The indices of the first and last members, and of others evenly spaced along the path of their starting positions, or else states.
pub(super) fn drawn(members: &[Member], by_position: bool) -> Vec<usize> {
    let mut travelled = vec![0.0];
    for pair in members.windows(2) {
        let change = pair[1].orbit.state.0 - pair[0].orbit.state.0;
        // Close to a body the speed soars while the orbit hardly changes.
        let speed = pair[0].orbit.state.velocity().norm();
        let step = if by_position {
            change.xyz().norm()
        } else {
            change
                .xyz()
                .norm()
                .hypot(0.3 * change.norm() / (1.0 + speed * speed))
        };
        travelled.push(travelled[travelled.len() - 1] + step);
    }
    let whole = travelled[travelled.len() - 1];
    let index = |rank: usize| {
        travelled.partition_point(|&so_far| so_far < whole * (rank as f64 / (PATHS - 1) as f64))
    };
    let mut indices: Vec<usize> = (0..PATHS).map(index).collect();
    indices.dedup();
    indices.retain(|&index| index < members.len());
    indices
}
