//! The shadows along a reference of either model.

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_orbits::{Eclipse, EclipseLog, spacing_s};

use super::Built;

impl Built {
    /// What `log` finds until `until_s`. A circular reference is laid on the primaries of `sky`.
    pub(crate) fn passages(
        &self,
        sky: &Ephemeris,
        mut log: EclipseLog,
        until_s: f64,
    ) -> Vec<Eclipse> {
        if let Some((_, reference)) = &self.real {
            return reference.passages(log, until_s);
        }
        let mut t_s = 0.0;
        loop {
            let state = self.reference.state_at(t_s);
            log.note((t_s, sky.lay_circular(t_s, &state)));
            if t_s >= until_s {
                return log.eclipses();
            }
            t_s = until_s.min(t_s + spacing_s(self.gravity.as_ref(), &(t_s, state)));
        }
    }
}
