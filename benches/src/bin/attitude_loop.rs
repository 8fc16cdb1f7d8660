//! Times the loop of one scenario, and prints the wheels' last speeds for `peers/basilisk.py`.

use std::error::Error;

use halokeep::study::{Scenario, Study};

fn main() -> Result<(), Box<dyn Error>> {
    let name = std::env::args()
        .nth(1)
        .ok_or("usage: attitude_loop SCENARIO")?;
    let study = Study::prepare(Scenario::load(name, &[])?)?;
    let mut record = study.run(study.seed())?;
    // The least of several runs is the one that other work disturbed least.
    for _ in 0..9 {
        record.wall_s = record.wall_s.min(study.run(study.seed())?.wall_s);
    }
    let last = record
        .columns
        .iter()
        .zip(record.rows.last().ok_or("the run has no rows")?);
    let speeds: Vec<_> = last
        .filter(|(name, _)| name.ends_with("_rpm"))
        .map(|(_, speed)| speed)
        .collect();
    println!(
        r#"{{"wall_s": {}, "wheel_speeds_rpm": {speeds:?}}}"#,
        record.wall_s
    );
    Ok(())
}
