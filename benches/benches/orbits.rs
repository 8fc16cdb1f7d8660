//! Propagation and continuation. `benches/peers/heyoka_orbits.py` times heyoka on the same problems.

use std::hint::black_box;
use std::time::Duration;

use criterion::Criterion;
use halokeep::astro::cr3bp::{CanonicalTime, Cr3bp, SynodicState};
use halokeep::orbits::{Family, Target};
use nalgebra::{Matrix6, Vector6};

/// States and state transition matrices from 113-bit arithmetic.
const TRUTH: &str = include_str!("../../tests/data/flow.csv");
/// This divides the southern L2 halos, from the bifurcation to the Moon's surface, into 100 members.
const STEP: f64 = 0.00412;

fn one_period(criterion: &mut Criterion) {
    let system = Cr3bp::earth_moon();
    for line in TRUTH.lines().skip(1) {
        let (name, cells) = line.split_once(',').unwrap();
        let row: Vec<f64> = cells.split(',').map(|cell| cell.parse().unwrap()).collect();
        let start = SynodicState::from([row[0], 0.0, row[1], 0.0, row[2], 0.0]);
        let propagate = || system.propagate_with_stm(black_box(&start), CanonicalTime(row[3]));

        let ((end, stm), true_stm) = (propagate().unwrap(), Matrix6::from_row_slice(&row[10..]));
        println!(
            "{name}: state error {:.1e}, relative STM error {:.1e}",
            (end.0 - Vector6::from_column_slice(&row[4..10])).norm(),
            (stm - true_stm).norm() / true_stm.norm()
        );
        criterion.bench_function(&format!("state and STM/{name}"), |bench| {
            bench.iter(propagate)
        });
    }
}

fn continuation(criterion: &mut Criterion) {
    let family = Family::new(Cr3bp::earth_moon());
    let nrho = Target::Resonance("9:2".parse().unwrap());
    assert_eq!(family.trace(Some(STEP)).unwrap().members.len(), 100);
    criterion.bench_function("100 members", |bench| {
        bench.iter(|| black_box(&family).trace(Some(STEP)))
    });
    criterion.bench_function("find 9:2", |bench| {
        bench.iter(|| black_box(&family).find(nrho))
    });
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(30)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    one_period(&mut criterion);
    continuation(&mut criterion);
    criterion.final_summary();
}
