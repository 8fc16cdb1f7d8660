//! Epochs against published offsets, and the date parser against bad text.

use halokeep_astro::time::{Epoch, Scale};

fn epoch(text: &str) -> Epoch {
    text.parse().unwrap()
}

#[test]
fn j2000_has_its_published_label_in_every_scale() {
    for text in [
        "2000-01-01T12:00:00 TT",
        "2000-01-01T11:59:27.816 TAI",
        "2000-01-01T11:59:08.816 GPS",
        "2000-01-01T11:58:55.816Z",
        "2000-001T11:58:55.816",
        "2000-01-01 13:58:55.816+02:00",
    ] {
        assert!((epoch(text) - Epoch::J2000).abs() < 1e-12, "{text}");
    }
}

#[test]
fn tdb_agrees_with_hifitime_to_its_thirty_microseconds() {
    let theirs = hifitime::Epoch::from_gregorian_utc_hms(2026, 4, 3, 2, 1, 0).to_tdb_seconds();
    let ours = epoch("2026-04-03T02:01:00");
    assert!((ours.tdb_s() - theirs).abs() < 5e-5);
    assert!((Epoch::from_tdb_s(ours.tdb_s()) - ours).abs() < 1e-6);
}

#[test]
fn every_second_around_a_leap_returns_its_own_label() {
    let start = epoch("2016-12-31T23:59:00");
    for second in 0..=60 {
        let label = format!("2016-12-31T23:59:{second:02}");
        assert_eq!(epoch(&label) - start, f64::from(second));
        assert_eq!(epoch(&label).format_in(Scale::Utc, 0), label);
    }
    assert_eq!(epoch("2017-01-01") - start, 61.0);
    assert_eq!((start + 59.9996).to_string(), "2016-12-31T23:59:60.000Z");
    assert_eq!((start + 60.9996).to_string(), "2017-01-01T00:00:00.000Z");
}

#[test]
fn unix_time_and_decimal_years_follow_the_calendar() {
    assert_eq!(
        Epoch::from_unix_s(1_692_888_249.5),
        epoch("2023-08-24T14:44:09.5")
    );
    assert_eq!(epoch("2023-08-24T14:44:09.5").unix_s(), 1_692_888_249.5);
    assert_eq!(epoch("2024-07-02").decimal_year(), 2024.5);
}

#[test]
fn impossible_dates_are_refused() {
    for text in [
        "",
        "2025-02-29",
        "2025-13-01",
        "2025-366",
        "2025-01",
        "2025-01-01T24:00:00",
        "2025-06-30T23:59:60",
        "2016-12-31T23:59:60 TAI",
        "2025-01-01T00:00:00 UT1",
        "2025-01-01T00:00:1e1",
        "25-01-01",
        "2025-01-01T12:30.5",
    ] {
        assert!(text.parse::<Epoch>().is_err(), "{text}");
    }
}

#[test]
fn mangled_dates_fail_or_round_trip() {
    let alphabet: Vec<char> = "0123456789-:.TZ +é".chars().collect();
    let mut seed = 1usize;
    for _ in 0..20_000 {
        let mut text: Vec<char> = "2016-12-31T23:59:60.25+00:00".chars().collect();
        for _ in 0..2 {
            seed = seed.wrapping_mul(1_103_515_245).wrapping_add(12_345) % (1 << 31);
            let at = (seed >> 8) % text.len();
            text[at] = alphabet[(seed >> 16) % alphabet.len()];
        }
        if let Ok(read) = text.iter().collect::<String>().parse::<Epoch>()
            && (1601.0..2999.0).contains(&read.decimal_year())
        {
            assert!((epoch(&format!("{read:.9}")) - read).abs() < 1e-9);
        }
    }
}
