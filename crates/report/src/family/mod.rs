//! A family of periodic orbits as one figure.

use halokeep_astro::cr3bp::{Primary, SynodicState};
use halokeep_orbits::{Kind, Member, OrbitError, Trace};
use nalgebra::Vector3;

use crate::plot::{Axis, Chart, Colour, Figure, Series, Symbol};

/// More paths than this would blur together.
const PATHS: usize = 28;

/// Three views of the family, above its period, Jacobi constant and stability.
///
/// Colour runs along the family, and is the same in all six charts.
pub fn figure(trace: &Trace) -> Result<Figure, OrbitError> {
    let system = &trace.family.system;
    let drawn = spread(&trace.members);
    let colour = |index: usize| Colour::ramp(index as f64 / (drawn.len() - 1).max(1) as f64);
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
    let point = place(system.libration_point(trace.family.point.into()));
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
            .with(
                Series::scatter(trace.family.point.to_string(), [(point[across], point[up])])
                    .symbol(Symbol::Cross)
                    .colour(Colour::INK),
            )
            .equal_aspect()
    };

    // Perilune tells halos apart through every fold; it shrinks by orders of magnitude.
    let along = |title: &str, y: Axis, value: &dyn Fn(&Member) -> f64| {
        let at = |member: &Member| (member.properties.perilune_km, value(member));
        let dot = |(index, member): (usize, &&Member)| {
            Series::scatter("", [at(member)]).colour(colour(index))
        };
        let changes = trace.changes.iter().map(|change| at(&change.at));
        Chart::new(
            title,
            Axis::log(format!("closest approach to the {secondary} (km)")),
            y,
        )
        .with(Series::line("", trace.members.iter().map(at)).colour(Colour::GREY))
        .with_all(drawn.iter().enumerate().map(dot))
        .with(
            Series::scatter("stability change", changes)
                .symbol(Symbol::Diamond)
                .colour(Colour::RED),
        )
    };
    let name = match trace.family.kind {
        Kind::Halo => format!("{} {} halos", trace.family.point, trace.family.branch),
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
            along(
                "Jacobi constant",
                Axis::linear("Jacobi constant"),
                &|member| member.properties.jacobi,
            ),
            along("Stability", Axis::log("stability index"), &|member| {
                member.properties.stability.index
            }),
        ],
    ))
}

/// The first and last members, and others evenly spaced along the path of their starting points.
fn spread(members: &[Member]) -> Vec<&Member> {
    let mut travelled = vec![0.0];
    for pair in members.windows(2) {
        let step = (pair[1].orbit.state.position() - pair[0].orbit.state.position()).norm();
        travelled.push(travelled[travelled.len() - 1] + step);
    }
    let whole = travelled[travelled.len() - 1];
    let index = |rank: usize| {
        travelled.partition_point(|&so_far| so_far < whole * (rank as f64 / (PATHS - 1) as f64))
    };
    let mut indices: Vec<usize> = (0..PATHS).map(index).collect();
    indices.dedup();
    indices
        .into_iter()
        .filter_map(|index| members.get(index))
        .collect()
}
