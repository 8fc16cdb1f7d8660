//! Flies a law many times in the linearised model, in a few hundredths of a second.

use std::sync::Arc;

use halokeep_bus::SAME_INSTANT_S;
use nalgebra::{Vector3, Vector6};

use super::Grid;
use super::limits::Allowed;
use crate::forecast::{Draw, Draws, MIRRORED, StatedErrors, Tally};
use crate::{DesignError, Forecast};

/// Runs times nodes, which sets the time that a design takes.
const WORK: usize = 200_000;
const MOST_RUNS: usize = 2000;
/// The last burns of a flight are planned with those after it in view, so that no fuel is saved by its end.
const BEYOND_REVOLUTIONS: f64 = 2.0;
const MOST_NODES: usize = 20_000;

/// One sample of the stated errors along a grid.
#[derive(Debug)]
pub struct Rehearsal {
    pub(super) grid: Arc<Grid>,
    pub(super) draws: Draws,
    /// Each node's limits, if it may burn.
    pub(super) allowed: Vec<Option<Allowed>>,
    /// The nodes of the flight itself.
    pub(super) flown: usize,
    /// When the bound begins to hold.
    pub(super) from_s: f64,
    /// For each of those nodes, whether the bound holds there, and how many times its burn counts.
    pub(super) scoring: Vec<(bool, f64)>,
    /// The standard deviations of a burn: in proportion, besides in km, and in direction.
    pub(super) execution: [f64; 3],
    /// A run that strays further is lost.
    pub(super) lost_km: f64,
}

/// What a law did in a rehearsal.
pub(super) struct Flights {
    pub forecast: Forecast,
    pub tallies: Vec<Tally>,
    /// The mean burn at each node.
    pub burns_km: Vec<f64>,
}

impl Rehearsal {
    /// How far the errors must be stated, for a flight of this length.
    pub fn span_s(grid: &Grid, duration_s: f64) -> Result<f64, DesignError> {
        let span_s =
            (duration_s + BEYOND_REVOLUTIONS * grid.course.reference.period_s()).min(grid.end_s());
        match MOST_NODES > grid.end() || grid.time_s(MOST_NODES) > span_s {
            true => Ok(span_s),
            false => Err(DesignError::TooLong { most: MOST_NODES }),
        }
    }

    /// Draws the errors of a flight whose bound holds from `from_s` to its end at `duration_s`.
    pub fn new(
        grid: &Arc<Grid>,
        errors: &StatedErrors,
        [from_s, duration_s]: [f64; 2],
        lost_km: f64,
    ) -> Result<Self, DesignError> {
        let span_s = Self::span_s(grid, duration_s)?;
        let nodes: Vec<(f64, bool)> = (0..=grid.end())
            .map(|node| {
                (
                    grid.time_s(node),
                    grid.is_opportunity(node) && node < grid.end(),
                )
            })
            .take_while(|&(t_s, _)| t_s <= span_s)
            .collect();
        let runs = (WORK / nodes.len().max(1)).clamp(MIRRORED, MOST_RUNS);
        let allowed = (nodes.iter().enumerate()).map(|(node, &(_, decides))| {
            (decides && grid.may_burn(node)).then(|| grid.allowed(node))
        });
        let execution = &errors.execution;
        let flown = nodes.partition_point(|node| node.0 <= duration_s + SAME_INSTANT_S);
        Ok(Self {
            draws: Draws::sample(&grid.course, errors, &nodes, &grid.unit(), runs)?,
            allowed: allowed.collect(),
            flown,
            from_s,
            scoring: (0..flown)
                .map(|node| {
                    (
                        grid.is_apolune(node) && nodes[node].0 + SAME_INSTANT_S >= from_s,
                        1.0,
                    )
                })
                .collect(),
            execution: [
                execution.proportional,
                execution.fixed_m_s * grid.km_per_m_s(),
                execution.direction_rad,
            ],
            grid: Arc::clone(grid),
            lost_km,
        })
    }

    /// The size of the errors that come between two nodes, which is a first guess at that of a burn.
    pub(super) fn usual_km(&self) -> f64 {
        let draws = self
            .draws
            .nodes
            .iter()
            .skip(1)
            .flat_map(|draws| &draws[..MIRRORED]);
        let sum: f64 = draws
            .map(|draw| (draw.disturbance + draw.navigation).norm())
            .sum();
        sum / (MIRRORED * self.draws.nodes.len()) as f64
    }

    /// The mean burn at an opportunity of the flight.
    pub(super) fn mean_burn_km(&self, forecast: &Forecast) -> Option<f64> {
        let burns = self.allowed[..self.flown].iter().flatten().count();
        Some(forecast.delta_v_m_s * self.grid.km_per_m_s() / burns as f64)
            .filter(|km| km.is_finite())
    }

    /// Flies the first `runs`. `law` is given a node that may burn, and the estimated error there.
    pub(super) fn fly(
        &self,
        runs: usize,
        law: impl Fn(usize, &Vector6<f64>) -> Vector3<f64>,
    ) -> Flights {
        let (grid, runs) = (&self.grid, runs.min(self.draws.runs));
        // Each run's error, and that of its last burn.
        let (mut states, mut tallies) = (
            vec![(Vector6::zeros(), Vector3::zeros()); runs],
            vec![Tally::default(); runs],
        );
        let (per_km, mut burns_km) = (grid.km_per_m_s().recip(), vec![0.0; self.flown]);
        for (node, draws) in self.draws.nodes[..self.flown].iter().enumerate() {
            let (leg, lag) = (
                (node < grid.end()).then(|| grid.leg(node)),
                &self.draws.knowledge[node].lag,
            );
            let ((is_judged, counted), decides) = (self.scoring[node], grid.is_opportunity(node));
            for (((error, slip), tally), draw) in states.iter_mut().zip(&mut tallies).zip(draws) {
                *error += draw.disturbance;
                let distance_km = error.xyz().norm();
                if is_judged && (distance_km > tally.worst_km || distance_km.is_nan()) {
                    let worst_km = if distance_km <= self.lost_km {
                        distance_km
                    } else {
                        f64::INFINITY
                    };
                    (tally.worst_km, tally.worst_node) = (worst_km, node);
                }
                let Some(leg) = leg.filter(|_| tally.worst_km.is_finite()) else {
                    continue;
                };
                let mut next = leg.a * *error + leg.next;
                if self.allowed[node].is_some() {
                    let wanted = law(node, &(*error - draw.navigation - lag * *slip))
                        * f64::from(!draw.is_missed);
                    let burn = self.executed(&wanted, draw);
                    (next, *slip) = (next + leg.b * burn, burn - wanted);
                    tally.delta_v_m_s += burn.norm() * per_km * counted;
                    burns_km[node] += burn.norm() / runs as f64;
                } else if decides {
                    *slip = Vector3::zeros();
                }
                *error = next;
            }
        }
        Flights {
            forecast: Forecast::of(&tallies),
            tallies,
            burns_km,
        }
    }

    fn executed(&self, burn: &Vector3<f64>, draw: &Draw) -> Vector3<f64> {
        let length = burn.norm();
        if length == 0.0 {
            return Vector3::zeros();
        }
        let ([proportional, fixed, tilt], [along, x, y, z]) =
            (self.execution, draw.execution.map(f64::from));
        let spread = ((proportional * length).powi(2) + fixed * fixed).sqrt();
        (burn + burn.cross(&Vector3::new(x, y, z)) * tilt)
            * (1.0 + along * spread / length).max(0.0)
    }
}
