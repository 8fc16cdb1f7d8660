//! Magnetometers, corrected for the magnetorquers (eq. 4) and calibrated in flight (eq. 21).

use alloc::vec::Vec;

use halokeep_bus::sensors::{Sample, SensorKind, Triad};
use halokeep_geometry::so3;
use nalgebra::Vector3;

use super::triads::{Triads, bias_limit};
use super::{Direction, Motion, growth};
use crate::calibration::{Sequential, SunAngle};
use crate::redundancy::{Group, Persistence};
use crate::{Settings, Tick};

/// The field along a low orbit changes by less than this share each second.
pub(crate) const FIELD_TURN_RAD_S: f64 = 0.004;
/// The share by which a coupling matrix may be wrong.
const COUPLING_ERROR: f64 = 0.05;

#[derive(Clone, Debug)]
pub(crate) struct Magnetometers {
    triads: Triads,
    /// The most that each unit's field could have turned, when it was last read.
    swept_rad: Vec<f64>,
    calibrator: Sequential,
    wrong_strength: Persistence,
    /// The reading of the unit in use, before its calibration.
    measured_t: Option<Vector3<f64>>,
    /// The calibrated field.
    pub field_t: Option<Vector3<f64>>,
    smooth_t: Option<Vector3<f64>>,
    /// The rate across the field, from its change alone: ω⊥ = ḃ × b / b².
    pub rate_rad_s: Option<Vector3<f64>>,
}

fn calibrator(sheet: &Triad, settings: &Settings) -> Sequential {
    Sequential::new(
        sheet.bias.max(sheet.noise),
        sheet.scale_error,
        sheet.noise,
        settings.field_model_error_t,
    )
}

impl Magnetometers {
    pub fn new(sheets: &[Triad], settings: &Settings) -> Self {
        let triads = Triads::new(SensorKind::Magnetometer, sheets, settings);
        Self {
            calibrator: calibrator(
                &triads
                    .group
                    .selected
                    .map(|index| sheets[index])
                    .unwrap_or_default(),
                settings,
            ),
            triads,
            swept_rad: alloc::vec![0.0; sheets.len()],
            wrong_strength: Persistence::default(),
            measured_t: None,
            field_t: None,
            smooth_t: None,
            rate_rad_s: None,
        }
    }

    pub fn group(&self) -> &Group {
        &self.triads.group
    }

    pub fn group_mut(&mut self) -> &mut Group {
        &mut self.triads.group
    }

    pub fn calibrator(&self) -> &Sequential {
        &self.calibrator
    }

    pub fn step(
        &mut self,
        samples: &[Sample<Vector3<f64>>],
        motion: &Motion,
        tick: &mut Tick,
    ) -> Option<Direction> {
        if self.swept_rad.is_empty() {
            return None;
        }
        self.triads.receive(samples);
        let mut coil_t = 0.0f64;
        for (index, unit) in self.triads.group.units.iter_mut().enumerate() {
            if let Some(value) = &mut self.triads.values[index] {
                let coupled_t =
                    self.triads.sheets[index].coupling_t_per_a_m2 * tick.actuation.dipole_body_a_m2;
                *value -= coupled_t;
                coil_t = coil_t.max(coupled_t.norm());
                let swept_rad = growth(
                    motion.swept_rad + FIELD_TURN_RAD_S * tick.t_s,
                    &mut self.swept_rad[index],
                );
                let strength_t = self.field_t.unwrap_or(*value).norm();
                unit.monitor.vary(
                    value,
                    swept_rad.min(2.0) * strength_t + 4.0 * COUPLING_ERROR * coupled_t.norm(),
                    0.0,
                );
            }
            unit.review(tick);
        }
        let switched = self.triads.group.select(tick, |_, _| true);
        let monitor = self
            .triads
            .group
            .selected
            .map(|index| &self.triads.group.units[index].monitor);
        let noise_t2 = monitor
            .filter(|monitor| monitor.is_live() || !tick.settings.fdi)
            .map(|monitor| monitor.noise_variance());
        (self.measured_t, self.field_t) = (None, None);
        let (Some((measured_t, sheet, delay_s)), Some(noise_t2)) =
            (self.triads.selected(switched), noise_t2)
        else {
            (self.smooth_t, self.rate_rad_s) = (None, None);
            return None;
        };
        if switched {
            (self.calibrator, self.wrong_strength, self.smooth_t) = (
                calibrator(sheet, tick.settings),
                Persistence::default(),
                None,
            );
        }
        // The filter's delay is made good by turning the field on.
        let field_t = so3::exp(&(motion.rate_rad_s * -delay_s))
            * self.calibrator.calibration().apply(&measured_t);
        (self.measured_t, self.field_t) = (Some(measured_t), Some(field_t));
        self.differentiate(&field_t, tick.step_s);

        let (body, square_t2) = (field_t.try_normalize(1e-12)?, field_t.norm_squared());
        let across = body.cross(&Vector3::ith(body.iamin(), 1.0)).normalize();
        let sigma_t = [across, body.cross(&across)]
            .map(|axis| self.calibrator.sigma_along_t(&axis, &measured_t));
        let lasting_t = sigma_t[0].max(sigma_t[1]) + COUPLING_ERROR * coil_t;
        Some(Direction {
            body,
            noise_rad2: noise_t2 / square_t2,
            lasting_rad2: lasting_t * lasting_t / square_t2,
        })
    }

    /// A first-order lag of the field trails it by ḃ τ, with far less noise than a difference has.
    fn differentiate(&mut self, field_t: &Vector3<f64>, step_s: f64) {
        let lag_s = (2.0 * step_s).max(1.0);
        let smooth_t = self.smooth_t.get_or_insert(*field_t);
        let change_t_s = (field_t - *smooth_t) / lag_s;
        self.rate_rad_s = Some(change_t_s.cross(smooth_t) / smooth_t.norm_squared().max(1e-24));
        *smooth_t += change_t_s * step_s;
    }

    /// Compares the reading with the model's field: to calibrate it, and to catch a slow fault.
    pub fn calibrate(&mut self, model_t: &Vector3<f64>, sun: Option<SunAngle>, tick: &Tick) {
        let (Some(index), Some(measured_t)) = (self.triads.group.selected, self.measured_t) else {
            return;
        };
        let (sheet, calibration) = (&self.triads.sheets[index], self.calibrator.calibration());
        let field_t = calibration.apply(&measured_t);
        let sigma_t = self
            .calibrator
            .sigma_along_t(&field_t.try_normalize(0.0).unwrap_or_default(), &measured_t);
        let coil_t =
            COUPLING_ERROR * (sheet.coupling_t_per_a_m2 * tick.actuation.dipole_body_a_m2).norm();
        let wrong = tick.settings.fdi
            && ((field_t.norm() - model_t.norm()).abs()
                > 8.0 * (sigma_t + coil_t) + 4.0 * sheet.noise
                || calibration.bias_t.norm() > bias_limit(sheet, tick.t_s) + 8.0 * sigma_t);
        if self.wrong_strength.holds(wrong, tick.step_s, 10.0) {
            self.triads.group.units[index].accuse(None);
        }
        if !wrong {
            self.calibrator
                .update(tick.step_s, &measured_t, model_t.norm(), sun);
        }
    }
}
