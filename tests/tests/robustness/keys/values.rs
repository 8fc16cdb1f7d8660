//! Other values for a key, the mildest first.

use halokeep::bus::keys::{Key, Rule, Shape};
use toml::Value;

/// For keys whose type, or whose telling value, the declaration does not show.
const SAMPLES: &[(&str, &str)] = &[
    ("orbit.system", r#"["sun-earth"]"#),
    ("orbit.mu", "[0.0122]"),
    ("orbit.length_km", "[385000.0]"),
    ("orbit.time_s", "[376000.0]"),
    ("orbit.radius_km", "[1000.0, 3200.0, 3245.0]"),
    ("orbit.point", r#"["L1"]"#),
    ("orbit.kind", r#"["lyapunov"]"#),
    ("orbit.branch", r#"["north"]"#),
    ("orbit.period", "[3.39]"),
    ("orbit.period_days", "[14.7]"),
    ("orbit.resonance", r#"["4:1"]"#),
    ("orbit.perilune_km", "[49000.0]"),
    ("orbit.az_km", "[10000.0]"),
    ("orbit.jacobi", "[3.14]"),
    ("orbit.state", "[[1.1201, 0.0, 0.0061, 0.0, 0.177, 0.0]]"),
    ("orbit.area_to_mass_m2_kg", "[0.02]"),
    ("orbit.avoid_eclipses", "[true]"),
    ("tune", "[{ max_error_km = 1e-6 }]"),
    ("faults.0.end_s", "[4.0]"),
    ("engine.least_on_s", "[1.0]"),
    ("engine.propellant_kg", "[1e-6]"),
    ("wheels.dead_band_rpm", "[2000.0]"),
    ("controller.fuel.escape_margin_m_s", "[0.01]"),
    ("orbit.epoch", r#"["2026-02-01"]"#),
    ("earth_orbit.epoch", r#"["2026-02-01"]"#),
    ("vehicle.inertia_kg_m2", "[[0.3, 0.4, 0.5]]"),
    ("onboard.inertia_kg_m2", "[[0.3, 0.4, 0.5]]"),
    ("controller.burns.phases", "[[0.002, 0.3]]"),
    ("controller.burns.sun_angle_deg", "[[10, 20], [160, 170]]"),
    (
        "navigation.radiometric.stations.0.itrf_m",
        "[[-2354000, -4646840, 3669242]]",
    ),
    ("controller.burns.blackout_days", "[[[0, 100]]]"),
    ("navigation.cutoff_s", "[120.0, 5e4]"),
    ("wheels.axes", "[[[1, 1, 0], [0, 1, 0], [0, 0, 1]]]"),
    ("wheels.initial_speeds_rpm", "[[100, 0, 0], [100, 0, 0, 0]]"),
    ("manoeuvre.axes", r#"[["-y"]]"#),
    ("drag_free.far_outages_s", "[[[0.1, 0.5]]]"),
    ("impacts.list.0.linear_ns", "[[0.01, 0, 0]]"),
    ("impacts.list.0.angular_nms", "[[0.01, 0, 0]]"),
    ("faults.0.component", r#"["gyro-1", "gyro-2", "wheel-y"]"#),
    ("aods.orders.0.component", r#"["gyro-1", "gyro-2"]"#),
];

fn kebab_case(name: &str) -> String {
    let marked = name
        .chars()
        .flat_map(|c| c.is_uppercase().then_some('-').into_iter().chain([c]));
    marked.skip(1).collect::<String>().to_lowercase()
}

/// Each number scaled and shifted, a list's by different amounts so that a direction turns.
fn moved(value: &Value, factor: f64, shift: f64) -> Value {
    match value {
        Value::Float(number) => (number * factor + shift).into(),
        Value::Integer(whole) => ((*whole as f64 * factor + shift).ceil() as i64).into(),
        Value::Array(items) => {
            let each = items
                .iter()
                .zip(1..)
                .map(|(item, place)| moved(item, factor, shift * f64::from(place)));
            Value::Array(each.collect())
        }
        _ => value.clone(),
    }
}

pub fn others(path: &str, key: &Key, value: Option<&Value>) -> Vec<Value> {
    let parsed = |text: &str| text.parse::<Value>().unwrap().as_array().unwrap().clone();
    if let Some((_, text)) = SAMPLES.iter().find(|(name, _)| *name == path) {
        return parsed(text);
    }
    let mut values = match (&key.shape, value) {
        (Shape::Choice(words), _) => words
            .iter()
            .map(|word| kebab_case(word.name).into())
            .collect(),
        (Shape::Table(..), _) => parsed("[{}]"),
        (Shape::List(_), _) => parsed("[[{}]]"),
        (_, None) => parsed("[0.3, 2, 0.003, 1000, true, false]"),
        (_, Some(Value::Boolean(flag))) => vec![(!flag).into()],
        (_, Some(value)) => [
            (0.7, 0.0),
            (1.3, 0.0),
            (1.0, 0.05),
            (0.01, 0.0),
            (100.0, 0.0),
        ]
        .map(|(factor, shift)| moved(value, factor, shift))
        .into(),
    };
    // A limit acts only once it is reached.
    for rule in &key.rules {
        if let Rule::Range(range) = rule {
            values.extend([*range.start(), *range.end()].map(|end| match value {
                Some(Value::Integer(_)) => Value::Integer(end as i64),
                _ => end.into(),
            }));
        }
    }
    values
}
