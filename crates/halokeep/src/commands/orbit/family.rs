//! `halokeep orbit family`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use halokeep::formats::{files, text::parse_number};
use halokeep::orbits::{End, Kind, Member, Trace};
use halokeep::report;
use serde_json::{Value, json};

use super::describe::{member_json, row, system_json, system_row, write_table};
use super::failures::orbit_failure;
use super::options::FamilyOptions;
use super::origin::OriginOptions;
use crate::commands::common::html_path;
use crate::console::{Console, table};
use crate::failure::Failure;

/// The members shown to people, besides the landmarks.
const SHOWN: usize = 10;

/// Continue a family through every fold, and list its bifurcations
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  halokeep orbit family --out l2-south.csv --plot l2-south.svg")]
pub struct Args {
    /// A fixed nondimensional arclength between members [default: adaptive]
    #[arg(long, value_name = "S", value_parser = parse_number, allow_hyphen_values = true)]
    step: Option<f64>,
    /// Go on below the surface, where the family would otherwise stop
    #[arg(long)]
    through_surface: bool,
    /// Keep one member in N, with the last and each first past a change of stability
    #[arg(long, value_name = "N", default_value = "1")]
    every: NonZeroUsize,
    /// Write the members as a table
    #[arg(long, value_name = "FILE.csv")]
    out: Option<PathBuf>,
    /// Draw the family
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Write a page with the family in a 3D view
    #[arg(long, value_name = "FILE.html", value_parser = html_path)]
    report: Option<PathBuf>,
    #[command(flatten)]
    family: FamilyOptions,
    #[command(flatten)]
    origin: OriginOptions,
}

pub fn run(args: &Args, console: &Console) -> Result<(), Failure> {
    for (option, path) in [("--plot", &args.plot), ("--report", &args.report)] {
        if let Some(path) = path.as_ref().filter(|_| *path == args.out) {
            return Err(Failure::input(format!(
                "--out and {option} both name {}; give each its own file",
                path.display()
            )));
        }
    }
    if let Some(path) = args.plot.as_ref().filter(|path| {
        path.extension()
            .is_some_and(|end| !end.eq_ignore_ascii_case("svg"))
    }) {
        return Err(Failure::input(format!(
            "--plot is {}, but plots are SVG; end the name with .svg",
            path.display()
        )));
    }
    let family = args
        .origin
        .family(&args.family, args.through_surface, args.step, console)?;
    let trace = family.trace(args.step).map_err(orbit_failure)?;
    if trace.members.is_empty() {
        return Err(Failure::computation(format!(
            "the {family} have no member: {}",
            trace.end
        )));
    }
    for end in trace
        .given
        .map(|given| given.1)
        .into_iter()
        .chain([trace.end])
    {
        if matches!(end, End::Stalled | End::MemberLimit) {
            console.note(format!("the family is incomplete: {end}"));
        }
    }
    let keep = |index: usize| {
        index.is_multiple_of(args.every.get())
            || index + 1 == trace.members.len()
            || trace.given.is_some_and(|given| given.0 == index)
            || trace
                .changes
                .iter()
                .any(|change| change.next_member == index)
    };
    let members: Vec<Member> = (0..trace.members.len())
        .filter(|&index| keep(index))
        .map(|index| trace.members[index])
        .collect();
    if let Some(path) = &args.out {
        write_table(path, &family.system, &members)?;
    }
    if let Some(path) = &args.plot {
        files::write(
            path,
            report::family::figure(&trace).map_err(orbit_failure)?.svg(),
        )?;
    }
    if let Some(path) = &args.report {
        let page = report::family::page(&trace).map_err(orbit_failure)?;
        files::write(path, page.html())?;
    }
    console.result(&document(&trace, &members), || {
        overview(&trace, members.len())
    })
}

fn document(trace: &Trace, members: &[Member]) -> Value {
    let changes = (1..).zip(&trace.changes).map(|(number, change)| {
        let mut document = member_json(&change.at);
        document["unstable_pairs_before"] = change.unstable_pairs[0].into();
        document["number"] = json!(number);
        document["kind"] = change.kind.to_string().into();
        document["has_branch"] = change.kind.has_branch().into();
        document
    });
    let mut document = json!({
        "system": system_json(&trace.family.system),
        "family": trace.family.to_string(),
        "rows": members.len(),
        "end": trace.end.to_string(),
        "max_closure_error": worst_closure(members),
        "stability_changes": changes.collect::<Value>(),
        "members": members.iter().map(member_json).collect::<Value>(),
    });
    if let Some((index, start)) = trace.given {
        document["given"] = member_json(&trace.members[index]);
        document["start"] = start.to_string().into();
    }
    if let Some(member) = &trace.bifurcation {
        document["bifurcation"] = member_json(member);
    }
    document
}

fn worst_closure(members: &[Member]) -> f64 {
    members
        .iter()
        .map(|member| member.properties.closure_error)
        .fold(0.0, f64::max)
}

fn overview(trace: &Trace, count: usize) -> String {
    let line = |Member {
                    orbit, properties, ..
                }: &Member,
                remark: String| {
        [
            format!("{:.6}", orbit.period.0),
            format!("{:.4}", orbit.system.days(orbit.period)),
            format!("{:.6}", properties.jacobi),
            format!("{:.3}", properties.stability.index),
            format!("{:.0}", properties.perilune_km),
            format!("{:.0}", properties.az_km),
            remark,
        ]
    };
    let mut lines = vec![
        [
            "period",
            "days",
            "Jacobi",
            "stability",
            "perilune km",
            "Az km",
            "",
        ]
        .map(String::from),
    ];
    let parent = match trace.family.named_kind() {
        Some(Kind::Halo) => "the Lyapunov",
        Some(_) => "the L2 halo",
        None => "its parent",
    };
    lines.extend(
        trace
            .bifurcation
            .iter()
            .map(|member| line(member, format!("branches from {parent} family"))),
    );
    let last = trace.members.len() - 1;
    for (index, member) in trace.members.iter().enumerate() {
        for (number, change) in (1..)
            .zip(&trace.changes)
            .filter(|(_, change)| change.next_member == index)
        {
            let [before, after] = change.unstable_pairs;
            lines.push(line(
                &change.at,
                format!(
                    "bifurcation {number}, {}: unstable pairs {before} to {after}",
                    change.kind
                ),
            ));
        }
        if index == last {
            lines.push(line(member, trace.end.to_string()));
        } else if let Some((given, start)) =
            trace.given.filter(|given| index == 0 || index == given.0)
        {
            let remark = if index == given {
                "the orbit given".into()
            } else {
                start.to_string()
            };
            lines.push(line(member, remark));
        } else if index.is_multiple_of(last.div_ceil(SHOWN)) {
            lines.push(line(member, String::new()));
        }
    }
    let closure = worst_closure(&trace.members);
    let heading = [
        row("family", trace.family),
        system_row(&trace.family.system),
        row("members", format!("{count}, closing to {closure:.1e}")),
    ];
    table(heading) + "\n" + &table(lines)
}
