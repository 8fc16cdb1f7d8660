//! References from trajectories as flown: begun anywhere, of any length, and with others' manoeuvres in them.

use halokeep_astro::ephemeris::Ephemeris;
use halokeep_astro::{Gravity, Reference};

use super::path::Path;
use super::shooting::{NODES_PER_REVOLUTION, Shooting};
use super::{EphemerisReference, phases};
use crate::{OrbitError, Sample};

/// The period of a wide halo, as an angle of the primaries' motion.
const HALO_PERIOD_RAD: f64 = 3.2;

impl EphemerisReference {
    /// The most that [`starting_at`](Self::starting_at) looks ahead, as an angle of the primaries' motion.
    pub const LOOKAHEAD_RAD: f64 = 2.5 * HALO_PERIOD_RAD;

    /// As [`through_spans`](Self::through_spans), but starting at `start_s` wherever on the orbit that is.
    ///
    /// Where the states hold no whole revolution, the period and the phase come from a coast beyond their end.
    pub fn starting_at<'a>(
        model: &Ephemeris,
        arcs: impl IntoIterator<Item = (&'a [Sample], [f64; 2])>,
        start_s: f64,
    ) -> Result<Self, OrbitError> {
        let mut path = Path::fill(model, arcs.into_iter())?;
        let usual_s = HALO_PERIOD_RAD / model.synodic_frame(start_s).rate_model_rad_s.norm();
        let (apsides_s, period_s) =
            apsides_from(model, path.clone(), start_s, usual_s).unwrap_or((vec![0.0], usual_s));
        path.rebase(start_s);
        Ok(Self {
            path,
            apsides_s,
            period_s,
            has_apsides: true,
            burns: Vec::new(),
        })
    }

    /// The nearest trajectory that coasts in `model`, whose time it shares. It keeps the dates of the apsides.
    pub fn coasting(&self, model: &Ephemeris) -> Result<Self, OrbitError> {
        let times_s = self.times_s(0.0, NODES_PER_REVOLUTION);
        let guess: Vec<Sample> = times_s
            .iter()
            .map(|&t_s| (t_s, self.state_at(t_s)))
            .collect();
        let radii_km = guess.iter().map(|node| node.1.position_km.norm());
        let shooting = Shooting::new(model, radii_km.fold(0.0, f64::max), self.period_s, false);
        let nodes = shooting.close(guess)?;
        Ok(Self {
            path: Path::coasting(model, &nodes[..nodes.len() - 1], self.end_s())?,
            burns: Vec::new(),
            ..self.clone()
        })
    }

    /// For each tenth of a revolution, its end and the change of velocity in it that `model` does not explain, in m/s.
    pub fn unexplained_m_s(&self, model: &Ephemeris) -> Result<Vec<(f64, f64)>, OrbitError> {
        let free = model.point_masses();
        let leg = |ends_s: &[f64]| {
            let reached = free.coast(ends_s[0], &self.state_at(ends_s[0]), ends_s[1])?;
            let miss_km_s = reached.velocity_km_s - self.state_at(ends_s[1]).velocity_km_s;
            Ok((ends_s[1], 1e3 * miss_km_s.norm()))
        };
        self.times_s(0.5, 10.0).windows(2).map(leg).collect()
    }

    /// The start, the end, and between them `count` times in each revolution, `offset` steps after its apolune.
    fn times_s(&self, offset: f64, count: f64) -> Vec<f64> {
        let margin_s = 0.1 * self.period_s / count;
        let inner_s = (0..u32::MAX)
            .map(|step| self.time_at_phase_s((f64::from(step) + offset) / count))
            .skip_while(|&t_s| t_s < margin_s)
            .take_while(|&t_s| t_s < self.end_s() - margin_s);
        [0.0]
            .into_iter()
            .chain(inner_s)
            .chain([self.end_s()])
            .collect()
    }
}

/// The apsides from the apolune at or before `start_s`, counted from then, and the period.
fn apsides_from(
    model: &Ephemeris,
    mut path: Path,
    start_s: f64,
    usual_period_s: f64,
) -> Option<(Vec<f64>, f64)> {
    let whole_revolution = |path: &Path| {
        // In less time the Earth's monthly motion about its barycentre could pass for a revolution.
        let is_long = path.end_s() - start_s >= usual_period_s;
        let apolune_s = phases::first_apolune_s(path, start_s).filter(|_| is_long)?;
        let mut later = path.clone();
        later.rebase(apolune_s);
        let period_s = phases::period_s(&later).ok()?;
        Some((
            apolune_s,
            EphemerisReference::along(later, phases::Rhythm::from_apolune(period_s)),
        ))
    };
    let (apolune_s, later) = loop {
        if let Some(found) = whole_revolution(&path) {
            break found;
        }
        let end_s = path.end_s() + 0.125 * usual_period_s;
        path.extend(model, end_s).ok()?;
    };
    let (lead_s, half_s) = (apolune_s - start_s, 0.5 * later.period_s);
    let mut apsides_s: Vec<f64> = later.apsides_s.iter().map(|t_s| t_s + lead_s).collect();
    if lead_s > 0.0 {
        let found_s = phases::apsis_near_s(&later.path, -1.0, -half_s, later.period_s);
        let perilune_s = lead_s + found_s.unwrap_or(-half_s);
        apsides_s.splice(..0, [(perilune_s - half_s).min(0.0), perilune_s]);
    }
    Some((apsides_s, later.period_s))
}
