//! The computer's step by itself: what it allocates, and what it makes of readings that are not numbers.

use halokeep::bus::sensors::Sample;
use halokeep::bus::{Events, Readings};
use halokeep::study::scenario::Override;
use halokeep::study::{Rig, Scenario, Study};
use halokeep_tests::study;
use nalgebra::Vector3;

use crate::faults;

/// Flies at 10 Hz with `spoil` between the sensors and the computer, and counts the computer's allocations and events.
fn fly_by_hand(study: &Study, mut spoil: impl FnMut(u32, &mut Readings)) -> (Rig, u64, usize) {
    let (mut rig, mut events) = (study.rig(study.seed()).unwrap(), Events::default());
    let (mut allocations, mut happened) = (0, 0);
    for step in 1..=(10.0 * study.duration_s()) as u32 {
        rig.plant.sense(&mut rig.readings);
        spoil(step, &mut rig.readings);
        let counted = allocation_counter::measure(|| {
            rig.computer.step(&rig.readings, &mut events);
        });
        allocations += counted.count_total;
        rig.plant.command(rig.computer.commands(), &mut events);
        rig.plant
            .load(rig.computer.commands(), 0.1 * f64::from(step), &mut events);
        rig.plant.advance(0.1 * f64::from(step)).unwrap();
        happened += events.drain().count();
    }
    (rig, allocations, happened)
}

#[test]
fn no_flight_step_allocates_even_as_parts_fail() {
    let failing = [
        "gyro-1",
        "gyro-2",
        "magnetometer-1",
        "sun-sensor-1",
        "gnss-1",
        "wheel-2",
        "star-tracker-1",
    ];
    let changes = [
        "duration.seconds=400",
        "sensors.star_trackers=[{}]",
        "sensors.ground=[{period_s=50}]",
        "sensors.tle_uploads={period_s=60}",
        r#"aods.orders=[{at_s=300, kind="restore", component="gyro-1"}]"#,
        &faults(&failing, "dead", 60.0),
    ];
    let (_, allocations, events) = fly_by_hand(&study("leo-nominal", &changes), |_, _| {});
    assert!(
        allocations == 0 && events > 25,
        "{allocations} allocations, {events} events"
    );
    let (_, allocations, _) = fly_by_hand(
        &study("leo-nominal", &[changes[0], changes[3], "sensors.gnss=[]"]),
        |_, _| {},
    );
    assert_eq!(allocations, 0);
}

#[test]
fn a_reading_that_is_not_a_number_poisons_nothing() {
    let spoil = |step: u32, readings: &mut Readings| {
        let (sensors, bad) = (
            &mut readings.sensors,
            [f64::NAN, f64::INFINITY, -1e300][(step / 500 % 3) as usize],
        );
        if step % 500 == 1 && step > 1 {
            let triads = [
                &mut sensors.gyros,
                &mut sensors.accelerometers,
                &mut sensors.magnetometers,
                &mut sensors.sun_sensors,
            ];
            for sample in triads.into_iter().flatten() {
                *sample = sample.map(|value| Vector3::new(value.x, bad, value.z));
            }
            if let Sample::Value(fix) = &mut sensors.gnss[0] {
                fix.state.velocity_km_s.x = bad;
            }
            sensors.clock_s = bad;
        }
    };
    let study = study("leo-nominal", &["duration.seconds=400"]);
    let (rig, _, events) = fly_by_hand(&study, spoil);
    let (truth, estimate) = (rig.plant.truth(), rig.computer.estimate());
    assert!(
        estimate
            .inertial_from_body
            .unwrap()
            .angle_to(&truth.inertial_from_body)
            .to_degrees()
            < 3.0
    );
    assert!(
        estimate.orbit_covariance.trace() < 1e-4 && events == 0,
        "{events} events"
    );
}

#[test]
fn mistakes_name_their_key() {
    for (change, words) in [
        ("sensors.gyros.0.noise_deg_s=nan", "noise_deg_s"),
        (
            "sensors.gyros.1.noise_deg_s=0",
            "sensors.gyros.1.noise_deg_s",
        ),
        ("sensors.magnetometers.0.cutoff_hz=5", "cutoff_hz"),
        (
            "sensors.sun_sensors.0.boresight=[0, 0, 0]",
            "must not be zero",
        ),
        ("sensors.gnss.0.period_s=-1", "sensors.gnss.0.period_s"),
        ("earth_orbit.altitude_km=inf", "earth_orbit.altitude_km"),
        ("earth_orbit.eccentricity=0.5", "perigee"),
        ("earth_orbit.epoch=\"2050-01-01T00:00:00\"", "2035"),
        ("aods.estimator=low-pass", "star_trackers"),
        ("aods.window_samples=1000000000", "aods.window_samples"),
        (
            r#"aods.orders=[{at_s=1, kind="retire", component="gyro-3"}]"#,
            "gyro-1, gyro-2",
        ),
        (&faults(&["gyro-1"], "partial-loss", 1.0), "spike, erratic"),
    ] {
        let change: Override = change.parse().unwrap();
        let loaded = Scenario::load("leo-nominal", &[change]).map_err(|error| error.to_string());
        let error = loaded
            .and_then(|scenario| Study::prepare(scenario).map_err(|error| error.to_string()))
            .unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}
