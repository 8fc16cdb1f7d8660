//! `halokeep run`.

use std::{
    io::{self, Write},
    path::PathBuf,
    time::Instant,
};

use halokeep::{
    formats::files::{self, AtomicFile, OutputFolder},
    nalgebra::{UnitQuaternion, Vector3},
    plant::ImpulseKind,
    report,
    study::{
        Record, Study, StudyError,
        campaign::Distribution,
        record::{CsvSink, LoggedEvent, RUN_FORMAT, Sink},
    },
};
use indicatif::ProgressBar;
use serde_json::json;

use super::common::{ScenarioArgs, out_folder, report_line, svg_path};
use crate::{
    console::{Console, table},
    failure::Failure,
};

const FILES: [&str; 8] = [
    "scenario.toml",
    "summary.json",
    "timing.json",
    "trajectory.csv",
    "attitude.csv",
    "impulses.csv",
    "events.csv",
    "report.html",
];
const PROGRESS_STEPS: f64 = 1000.0;

/// Fly one scenario in closed loop, and write its data and its report
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  halokeep run halo-6dof
  halokeep run nrho --set controller.kind=lqr --seed 7 --out runs/lqr")]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioArgs,
    /// The folder to write [default: runs/NAME]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replay this run of the seed's campaign, counted from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = clap::value_parser!(i64).range(0..))]
    run: Option<i64>,
    /// Also save the plot of events, errors and Δv on one time axis
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

pub fn run(args: Args, console: &Console) -> Result<(), Failure> {
    let started = Instant::now();
    let study = Study::of_one_run(&args.scenario.load(args.run)?)?;
    let prepare_s = started.elapsed().as_secs_f64();
    let out = out_folder(args.out, study.scenario(), "");
    let mut folder = OutputFolder::begin(&out, "run", &FILES)?;
    console.forewarn(&study);
    let record = fly(&study, &mut folder, console)?;
    let summary = &record.summary;
    folder.write("scenario.toml", study.scenario().to_toml()?)?;
    folder.write_json("summary.json", summary)?;
    folder.write_json("timing.json", &timing(&record, prepare_s))?;
    folder.write("report.html", report::run::page(&study, &record).html())?;
    folder.commit()?;
    if let Some(path) = &args.plot {
        files::write(path, report::run::story(&record).svg())?;
    }
    console.warn(&summary.warnings);
    console.result(summary, || {
        let faults = (!summary.faults.is_empty()).then(|| table(report::terminal::faults(summary)));
        let tables = [table(report::terminal::headlines(summary))]
            .into_iter()
            .chain(faults);
        let tables: Vec<String> = tables
            .chain(report::terminal::details(summary).into_iter().map(table))
            .collect();
        format!(
            "{}\n\n{}{}",
            summary.scenario,
            tables.join("\n"),
            report_line(&out)
        )
    })
}

fn fly(study: &Study, folder: &mut OutputFolder, console: &Console) -> Result<Record, Failure> {
    let tables = CsvSink {
        trajectory: folder.stream("trajectory.csv")?,
        impulses: folder.stream("impulses.csv")?,
        events: folder.stream("events.csv")?,
    };
    let mut attitudes = (study.body().and(study.scenario().simulation.rate_hz))
        .map(|_| folder.stream("attitude.csv"))
        .transpose()?;
    if let Some(file) = &mut attitudes {
        writeln!(
            file,
            "t_s,qw,qx,qy,qz,rate_x_rad_s,rate_y_rad_s,rate_z_rad_s"
        )
        .map_err(StudyError::from)?;
    }
    let bar = console.progress(&study.scenario().name, PROGRESS_STEPS as u64);
    let mut sink = Watched {
        tables,
        attitudes,
        bar,
        duration_s: study.duration_s(),
    };
    let mut rig = study.rig(study.seed())?;
    (console.laws.iter()).try_for_each(|law| law.apply(study, &mut rig))?;
    let mut record = study.fly(rig, &mut sink)?;
    // `scenario.toml` alone would not fly this run again.
    for law in &console.laws {
        (record.summary.figures).insert("own_law".into(), law.name().into());
    }
    let CsvSink {
        trajectory,
        impulses,
        events,
    } = sink.tables;
    [trajectory, impulses, events]
        .into_iter()
        .chain(sink.attitudes)
        .try_for_each(AtomicFile::commit)?;
    Ok(record)
}

fn timing(record: &Record, prepare_s: f64) -> serde_json::Value {
    let mut timing =
        json!({ "format": RUN_FORMAT, "prepare_s": prepare_s, "wall_s": record.wall_s });
    let times = record.solves.iter().flat_map(|log| &log.times);
    let (solve_ms, linearise_ms): (Vec<f64>, Vec<f64>) =
        times.map(|time| (time.solve_ms, time.linearise_ms)).unzip();
    for (key, values) in [("solve_ms", solve_ms), ("linearise_ms", linearise_ms)] {
        if let Some(spread) = Distribution::of(&values) {
            timing[key] = json!(spread);
        }
    }
    timing
}

/// The run's tables, and a bar that follows their rows.
struct Watched {
    tables: CsvSink<AtomicFile>,
    attitudes: Option<AtomicFile>,
    bar: ProgressBar,
    duration_s: f64,
}

impl Sink for Watched {
    fn begin(&mut self, columns: &[String]) -> io::Result<()> {
        self.tables.begin(columns)
    }

    fn begin_sunlit(&mut self, columns: &[String]) -> io::Result<()> {
        self.tables.begin_sunlit(columns)
    }

    fn sunlit_impulse(
        &mut self,
        t_s: f64,
        kind: ImpulseKind,
        delta_v_m_s: &Vector3<f64>,
        sun_angle_deg: f64,
    ) -> io::Result<()> {
        self.tables
            .sunlit_impulse(t_s, kind, delta_v_m_s, sun_angle_deg)
    }

    fn row(&mut self, values: &[f64]) -> io::Result<()> {
        self.bar
            .set_position((PROGRESS_STEPS * values[0] / self.duration_s) as u64);
        self.tables.row(values)
    }

    fn impulse(
        &mut self,
        t_s: f64,
        kind: ImpulseKind,
        delta_v_m_s: &Vector3<f64>,
    ) -> io::Result<()> {
        self.tables.impulse(t_s, kind, delta_v_m_s)
    }

    fn attitude(
        &mut self,
        t_s: f64,
        q: &UnitQuaternion<f64>,
        rate: &Vector3<f64>,
    ) -> io::Result<()> {
        let cells =
            [t_s, q.w, q.i, q.j, q.k, rate.x, rate.y, rate.z].map(|value| format!("{value:?}"));
        (self.attitudes.iter_mut()).try_for_each(|file| writeln!(file, "{}", cells.join(",")))
    }

    fn event(&mut self, event: &LoggedEvent) -> io::Result<()> {
        self.tables.event(event)
    }
}
