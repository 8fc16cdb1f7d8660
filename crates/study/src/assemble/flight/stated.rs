//! The errors that a law is designed for, and the measurements that will reveal them.

use halokeep_astro::tracking::Pass;
use halokeep_astro::{OrbitState, Reference, SynodicFrame, model_from_sun_axes};
use halokeep_mpc::design::{Measurement, StatedErrors};
use nalgebra::{Matrix6, Vector6};

use super::{Onboard, aods};
use crate::scenario::NavigationKind;
use crate::units::DAY_S;

/// Passes or fixes beyond this many are merged, which keeps a design quick.
const MOST_CONTACTS: usize = 250;

/// `decisions_s` are the times at which the law decides, up to `span_s`.
pub(super) fn errors(
    onboard: &Onboard,
    path: &dyn Reference,
    decisions_s: &[f64],
    span_s: f64,
) -> StatedErrors {
    let (known, outlook, gravity) = (
        &onboard.statistics,
        &onboard.outlook,
        onboard.gravity.as_ref(),
    );
    let mut errors = StatedErrors::default();
    // Without its origin, the change of frame is linear.
    let frame = SynodicFrame {
        origin: OrbitState::default(),
        ..gravity.synodic_frame(0.0)
    };
    let in_model = |synodic: Vector6<f64>| {
        frame
            .to_model(&OrbitState::from_vector(&synodic))
            .to_vector()
    };
    let [offset, sigmas] = outlook.initial.map(|state| state.to_vector());
    let spread = Matrix6::from_columns(
        &[0, 1, 2, 3, 4, 5].map(|axis| in_model(Vector6::ith(axis, sigmas[axis]))),
    );
    errors.initial = onboard.start.to_vector() - path.state_at(0.0).to_vector() + in_model(offset);
    errors.insertion = spread * spread.transpose();
    (errors.execution, errors.missed_burn_probability) =
        (known.execution, outlook.missed_burn_probability);
    let mean_m_s = |t_s: f64| {
        model_from_sun_axes(gravity, t_s, &path.state_at(t_s).position_km)
            * known.kicks.mean_sun_axes_m_s
    };
    errors.kicks_m_s = outlook
        .kicks_s
        .iter()
        .map(|&t_s| (t_s, mean_m_s(t_s)))
        .collect();
    errors.kick_variance_m2_s2 = known.kicks.variance_m2_s2;
    (errors.process_noise_m2_s3, errors.pressure) = (outlook.process_noise_m2_s3, outlook.pressure);
    errors.filter_pressure = known.pressure.map(|(_, errors)| errors).unwrap_or_default();
    errors.filter_noise_m2_s3 = match onboard.navigation {
        NavigationKind::Aods => aods::process_noise_m2_s3(onboard),
        _ => known.process_noise_m2_s3,
    };
    let lead_s = onboard.slewing_engine().map_or(0.0, |engine| engine.lead_s);
    errors.cutoff_s =
        lead_s.max(onboard.cutoff_s * f64::from(onboard.navigation != NavigationKind::Truth));
    let before_each = |fix: Measurement| {
        decisions_s
            .iter()
            .map(|t_s| ((t_s - errors.cutoff_s).max(0.0), fix.clone()))
            .collect()
    };
    let sigmas = per_axis(known.position_km, known.velocity_m_s * 1e-3);
    errors.measurements = match onboard.navigation {
        NavigationKind::Truth => before_each(Measurement::Restart(Vector6::zeros())),
        _ if onboard.stations.is_some() => tracking(onboard, path, span_s),
        NavigationKind::Aods => ground_fixes(onboard, span_s),
        _ if onboard.filter_fixes => before_each(Measurement::Fix(sigmas)),
        _ => before_each(Measurement::Restart(sigmas)),
    };
    errors
}

fn per_axis(position_km: f64, velocity_km_s: f64) -> Vector6<f64> {
    Vector6::from_fn(|row, _| if row < 3 { position_km } else { velocity_km_s })
}

fn ground_fixes(onboard: &Onboard, span_s: f64) -> Vec<(f64, Measurement)> {
    let sources = &onboard.sensors.ground;
    let each = sources.iter().flat_map(|source| {
        let merged = (span_s * sources.len() as f64 / source.period_s / (2 * MOST_CONTACTS) as f64)
            .ceil()
            .max(1.0);
        let sigmas = per_axis(source.position_noise_km, source.velocity_noise_km_s) / merged.sqrt();
        let times_s = (0..u32::MAX)
            .map(move |index| source.first_s + f64::from(index) * merged * source.period_s);
        times_s
            .take_while(move |&t_s| t_s <= span_s)
            .map(move |t_s| (t_s, Measurement::Fix(sigmas)))
    });
    each.collect()
}

/// A pass stands as two measurements, at its ends.
fn tracking(onboard: &Onboard, path: &dyn Reference, span_s: f64) -> Vec<(f64, Measurement)> {
    let (Some((network, sheet)), (passes, sample_s)) = (&onboard.stations, &onboard.outlook.passes)
    else {
        return Vec::new();
    };
    // Past the end of the flight, its schedule begins again.
    let repeat_s = (onboard.duration_s / DAY_S).ceil() * DAY_S;
    let shifted = (0..u32::MAX)
        .map(|round| f64::from(round) * repeat_s)
        .take_while(|&shift_s| shift_s < span_s && !passes.is_empty());
    let all: Vec<(&Pass, f64)> = shifted
        .flat_map(|shift_s| passes.iter().map(move |pass| (pass, shift_s)))
        .take_while(|(pass, shift_s)| pass.end_s + shift_s <= span_s)
        .collect();
    let merged = all.len().div_ceil(MOST_CONTACTS).max(1);
    let mut measurements = vec![(
        0.0,
        Measurement::Restart(per_axis(sheet.handover_km, sheet.handover_m_s * 1e-3)),
    )];
    for &(pass, shift_s) in all.iter().step_by(merged) {
        let samples = ((pass.end_s - pass.start_s) / sample_s).floor() + 1.0;
        let [noise, bias] = [sheet.noise, sheet.bias].map(|error| error.to_vector());
        let sigmas = noise.zip_map(&bias, |noise, bias| {
            (2.0 * (noise * noise / samples + bias * bias) / merged as f64).sqrt()
        });
        measurements.extend([pass.start_s, pass.end_s].into_iter().filter_map(|t_s| {
            let t_s = t_s + shift_s;
            let (_, partials) = network.two_way(
                onboard.gravity.as_ref(),
                pass.station,
                t_s,
                &path.state_at(t_s),
            )?;
            Some((t_s, Measurement::TwoWay(partials, sigmas)))
        }));
    }
    measurements
}
