//! Redundant units: which are in service, and which is best (sections 3.3 and 3.4).

mod unit;

use alloc::vec::Vec;

use halokeep_bus::sensors::SensorKind;
use halokeep_bus::{Event, EventKind};
use halokeep_fdi::monitors::SignalMonitor;

pub use unit::Standing;
pub(crate) use unit::Unit;

use crate::{Settings, Tick};

/// The units of one family.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub kind: SensorKind,
    pub units: Vec<Unit>,
    /// The one in use, for a family that uses one at a time.
    pub selected: Option<usize>,
    /// It has taken over, and has not yet given a sample.
    pub fresh: bool,
}

impl Group {
    pub fn new(
        kind: SensorKind,
        noises: impl ExactSizeIterator<Item = f64>,
        settings: &Settings,
    ) -> Self {
        let by_axis = noises.len() == 1 && kind == SensorKind::Gyro;
        let unit = |(index, noise)| {
            Unit::new(
                kind,
                index,
                by_axis,
                SignalMonitor::new(settings.window, noise),
            )
        };
        let mut group = Self {
            kind,
            units: noises.enumerate().map(unit).collect(),
            selected: None,
            fresh: false,
        };
        group.selected = group.quietest(|_, _| true);
        group
    }

    #[inline]
    pub fn any_usable(&self) -> bool {
        self.units.iter().any(Unit::is_usable)
    }

    /// The usable unit with the least noise, among those that pass a test (eq. 18).
    #[inline]
    pub fn quietest(&self, passes: impl Fn(usize, &Unit) -> bool) -> Option<usize> {
        let noise = |index: &usize| self.units[*index].monitor.noise_variance();
        (0..self.units.len())
            .filter(|&index| self.units[index].is_usable() && passes(index, &self.units[index]))
            .min_by(|a, b| noise(a).total_cmp(&noise(b)))
    }

    /// Chooses the unit to use, and says whether another has just taken over.
    #[inline]
    pub fn select(&mut self, tick: &mut Tick, passes: impl Fn(usize, &Unit) -> bool) -> bool {
        let kept = self.selected.filter(|&index| self.units[index].is_usable());
        if kept.is_some() && !tick.settings.fdi {
            return false;
        }
        let noise = |index: usize| self.units[index].monitor.noise_variance();
        let chosen = match (kept, self.quietest(&passes)) {
            // Eq. 18 taken literally would swap two equal units for ever, and recalibrate each time.
            (Some(kept), Some(best))
                if passes(kept, &self.units[kept]) && noise(kept) <= 2.0 * noise(best) =>
            {
                Some(kept)
            }
            (kept, best) => best.or(kept),
        };
        let switched = core::mem::replace(&mut self.selected, chosen) != chosen;
        match chosen.filter(|_| switched) {
            Some(index) => {
                self.fresh = true;
                let event = Event::new(
                    EventKind::Reconfiguration,
                    "now in use; its calibration restarts",
                );
                tick.events.push(event.on(self.units[index].component()));
                true
            }
            None => false,
        }
    }
}

/// Counts the time for which something has been so, and forgets it again as fast.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Persistence(f64);

impl Persistence {
    /// Whether the count has reached `needed`.
    #[inline]
    pub fn holds(&mut self, is_so: bool, step: f64, needed: f64) -> bool {
        self.0 = (self.0 + if is_so { step } else { -step }).clamp(0.0, needed);
        self.0 >= needed
    }
}
