//! 100,000 solves on one reused solver, to show any drift in time, memory or answers.
//!
//! It goes round and round the 32-stage problems of a whole `halo-6dof` run.

use std::{env, error::Error, fs};

use halokeep::solver::{Backend, Solver};
use halokeep::study::latency::{Workload, record_tracking};
use halokeep::study::{Study, campaign::Distribution};

const SOLVES: usize = 100_000;
const ROWS: usize = 10;

/// As Linux reports it.
fn resident_memory() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let size = status
        .lines()
        .find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.trim().into())
}

fn main() -> Result<(), Box<dyn Error>> {
    let backend = env::args()
        .nth(1)
        .map_or(Ok(Backend::Riccati), |name| name.parse())?;
    let mut run = Vec::new();
    let study = Study::prepare(Workload::Tracking.scenario(32)?)?;
    record_tracking(&study, usize::MAX, &mut |posed| {
        run.push(posed);
        Ok(())
    })?;

    let mut solver = Solver::new(backend);
    let mut first_costs = vec![None; run.len()];
    let mut laps = run.iter().enumerate().cycle();
    println!("{backend}\n solves  median (ms)  iterations  cost drift  fallbacks  memory");
    for row in 1..=ROWS {
        let (mut times_ms, mut iterations, mut drift) = (Vec::new(), 0, 0.0_f64);
        for (index, posed) in laps.by_ref().take(SOLVES / ROWS) {
            solver.advance(posed.advanced);
            let outcome = solver.solve(&posed.problem);
            let (cost, work) = (outcome.result?.cost, outcome.statistics);
            let first = *first_costs[index].get_or_insert(cost);
            drift = drift.max((cost / first - 1.0).abs());
            iterations += work.iterations;
            times_ms.push((work.assemble + work.solve).as_secs_f64() * 1e3);
        }
        println!(
            "{:7}  {:11.3}  {:10.2}  {drift:10.1e}  {:9}  {}",
            row * SOLVES / ROWS,
            Distribution::of(&times_ms)
                .ok_or("the run posed no problem")?
                .p50,
            f64::from(iterations) / times_ms.len() as f64,
            solver.fallbacks(),
            resident_memory().unwrap_or_default()
        );
    }
    Ok(())
}
