//! Bad settings, and damaged journals.

use halokeep::study::campaign::{Campaign, JOURNAL, Parameter, Shard, merge};
use halokeep::study::{Scenario, Study};
use halokeep_tests::study;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::FEW_ROWS;

fn prepare(changes: &[&str]) -> Result<Study, String> {
    let changes: Vec<_> = changes
        .iter()
        .map(|change| change.parse().unwrap())
        .collect();
    let scenario = Scenario::load("nrho", &changes).map_err(|error| error.to_string())?;
    Study::prepare(scenario).map_err(|error| error.to_string())
}

#[test]
fn every_number_of_every_law_has_a_range() {
    let tables = [
        (
            "burns",
            "per_revolution first_phase duration_s min_m_s max_m_s",
        ),
        (
            "fuel",
            "horizon_revolutions replan_every relinearisations tube_km tube_price_m_s_km",
        ),
        (
            "fuel",
            "position_cost_m_s_km2 hedge_m_s terminal_radius_km escape_margin_m_s",
        ),
        ("lqr", "error_km_per_m_s trigger_m_s"),
        ("floquet", "gain phase_gain revolutions_ahead trigger_m_s"),
        (
            "x_crossing",
            "gain phase_gain revolutions_ahead trigger_m_s",
        ),
        ("target_point", "error_km_per_m_s trigger_m_s"),
    ];
    for (table, names) in tables {
        for name in names.split(' ') {
            for value in ["nan", "inf", "-1", "1000000000000"] {
                let key = format!("controller.{table}.{name}");
                let message = prepare(&[&format!("{key}={value}")]).unwrap_err();
                assert!(message.contains(&key), "{key}={value}: {message}");
            }
        }
    }
}

#[test]
fn settings_that_cannot_be_flown_say_why() {
    for (change, cause) in [
        ("controller.fuel.escape_margin_m_s=0.01", "changes sign"),
        ("controller.fuel.hedge_m_s=0", "terminal = \"floquet\""),
        ("controller.burns.phases=[0,1]", "the same phase"),
        (
            "controller.burns.duration_s=4e5",
            "controller.burns.duration_s",
        ),
        (
            "dispersions=[{kind='normal',key='vehicle.mass_kg',sigma=-1}]",
            "dispersions.0.sigma",
        ),
        (
            "dispersions=[{kind='choice',key='seed',values=[1]}]",
            "not a setting that can vary",
        ),
        (
            "compare.cases=[{name='a'},{name='a'}]",
            "compare.cases.1.name",
        ),
        ("tune.parameters.0.high=-5", "tune.parameters.0.high"),
    ] {
        let message = prepare(&[change]).unwrap_err();
        assert!(message.contains(cause), "{change}: {message}");
    }
}

/// `text` with a few bytes changed, dropped or repeated.
fn damaged(text: &[u8], random: &mut ChaCha8Rng) -> Vec<u8> {
    const BYTES: &[u8] = b"0123456789-+.e/:=,\"{}[]\n \xff";
    let mut bytes = text.to_vec();
    for _ in 0..random.random_range(1..4) {
        let (at, byte) = (
            random.random_range(0..bytes.len()),
            BYTES[random.random_range(0..BYTES.len())],
        );
        match random.random_range(0..3) {
            0 => bytes[at] = byte,
            1 => bytes.insert(at, byte),
            _ => drop(bytes.remove(at)),
        }
    }
    bytes
}

#[test]
fn damaged_shard_and_range_flags_are_refused_or_read_back_the_same() {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut read = 0;
    for _ in 0..5000 {
        if let Ok(shard) =
            String::from_utf8_lossy(&damaged(b"12/345", &mut random)).parse::<Shard>()
        {
            assert_eq!(shard.to_string().parse(), Ok(shard));
            read += 1;
        }
        if let Ok(range) =
            String::from_utf8_lossy(&damaged(b"a.b=-1.5e3:20", &mut random)).parse::<Parameter>()
        {
            assert!(range.low.is_finite() && range.high.is_finite());
        }
    }
    assert!((100..4900).contains(&read));
}

#[test]
fn a_damaged_journal_is_refused_or_gives_every_run() {
    let study = study(
        "nrho",
        &["controller.kind=lqr", "duration.revolutions=2", FEW_ROWS],
    );
    let results = Campaign::new(study, 3, Some(1))
        .unwrap()
        .fly(|| ())
        .unwrap();
    let mut journal = Vec::new();
    results.write_journal(&mut journal).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let read = |bytes: &[u8]| {
        std::fs::write(folder.path().join(JOURNAL), bytes).unwrap();
        merge(&[folder.path()])
    };
    let from_windows = format!(
        "\u{feff}{}",
        String::from_utf8_lossy(&journal).replace('\n', "\r\n")
    );
    assert_eq!(
        read(from_windows.as_bytes()).unwrap().summary(),
        results.summary()
    );

    let mut random = ChaCha8Rng::seed_from_u64(4);
    let mut refused = 0;
    for _ in 0..400 {
        match read(&damaged(&journal, &mut random)) {
            Ok(merged) => {
                assert_eq!(merged.summary().runs, 3);
                merged.write_csv(&mut Vec::new()).unwrap();
                assert!(
                    halokeep::report::campaign::page(&merged)
                        .html()
                        .contains("3 runs")
                );
            }
            Err(error) => refused += usize::from(error.is_bad_input()),
        }
    }
    assert!((100..400).contains(&refused), "{refused}");
}
