//! The unstable Floquet mode and the Riccati cost-to-go along a reference.

use nalgebra::{Matrix3, Matrix6, Vector3, Vector6};

use super::Grid;
use crate::{DesignError, riccati};

/// A mode that grows by less than this in a revolution cannot be told from the secular drift.
const LEAST_GROWTH: f64 = 1.02;

/// At each slot, the row w whose product with an error is the smallest burn that cancels its
/// unstable mode; `None` if the orbit is stable.
///
/// w is the monodromy matrix's dominant left eigenvector, found by backward power iteration.
pub(super) fn unstable_rows(grid: &Grid) -> Result<Option<Vec<Vector6<f64>>>, DesignError> {
    let normalised = |row: Vector6<f64>| row / row.fixed_rows::<3>(3).norm();
    let rows = grid.sweep_back(
        // Any start will do that no symmetry of the orbit leaves unchanged.
        normalised(Vector6::new(1.0, 0.3, 0.2, 0.9, 0.5, 0.1)),
        |node, after| Some(normalised(grid.leg(node).a.tr_mul(after))),
        |old, new| (old - new).norm().min((old + new).norm()) < 1e-12,
    )?;
    let legs = grid.slots() - usize::from(!grid.is_periodic());
    let log_growth: f64 = (0..legs)
        .map(|node| {
            grid.leg(node)
                .a
                .tr_mul(&rows[grid.slot(node + 1)])
                .fixed_rows::<3>(3)
                .norm()
                .ln()
        })
        .sum();
    let per_revolution = log_growth * grid.per_revolution() as f64 / legs as f64;
    Ok((per_revolution > LEAST_GROWTH.ln()).then_some(rows))
}

/// The unstable rows, signed so that a positive product drifts away from the smaller body.
pub(super) fn escape_rows(grid: &Grid) -> Result<Vec<Vector6<f64>>, DesignError> {
    let rows = unstable_rows(grid)?.ok_or(DesignError::NoEscapeSide)?;
    let lap = grid.per_revolution();
    if lap > grid.end()
        || rows[0].dot(&grid.leg(0).a.tr_mul(&rows[grid.slot(1)])) < 0.0
        || rows[0].dot(&rows[grid.slot(lap)]) < 0.0
    {
        return Err(DesignError::NoEscapeSide);
    }
    // A negative multiplier shows as a row that a whole revolution turns round.
    let lapped = (0..lap).rev().fold(rows[grid.slot(lap)], |row, node| {
        grid.leg(node).a.tr_mul(&row)
    });
    if lapped.dot(&rows[0]) < 0.0 {
        return Err(DesignError::NoEscapeSide);
    }
    let direction: Vector3<f64> = rows[0].fixed_rows::<3>(3).into();
    let sign = if drift_radius_km(grid, &direction) > drift_radius_km(grid, &-direction) {
        1.0
    } else {
        -1.0
    };
    Ok(rows.into_iter().map(|row| row * sign).collect())
}

/// The least distance from the smaller body over the half revolution after a nudged vehicle has left the orbit.
fn drift_radius_km(grid: &Grid, direction: &Vector3<f64>) -> f64 {
    let (gravity, path) = (&grid.course.gravity, &grid.course.reference);
    let radius_km = |t_s: f64, position_km: Vector3<f64>| {
        (position_km
            - gravity
                .secondary(t_s)
                .unwrap_or_else(|| gravity.primary(t_s))
                .position_km)
            .norm()
    };
    let mut state = path.state_at(0.0);
    let (size_km, step_s) = (radius_km(0.0, state.position_km), path.period_s() / 32.0);
    state = state.kicked(&(direction * (1e-4 * size_km / grid.km_per_m_s())));
    let mut radii_km = Vec::new();
    for t_s in (1..=3200)
        .map(|step| f64::from(step) * step_s)
        .take_while(|&t_s| t_s <= path.end_s())
    {
        let Ok(next) = gravity.coast(t_s - step_s, &state, t_s) else {
            return 0.0;
        };
        state = next;
        if !radii_km.is_empty()
            || (state.position_km - path.state_at(t_s).position_km).norm() > 0.3 * size_km
        {
            radii_km.push(radius_km(t_s, state.position_km));
        }
        if radii_km.len() == 16 {
            break;
        }
    }
    radii_km.into_iter().fold(f64::INFINITY, f64::min)
}

/// The weight of a node's error, with `position` on each squared km where it is watched.
pub(super) fn stage_weight(grid: &Grid, node: usize, position: f64) -> Matrix6<f64> {
    Matrix6::from_diagonal(&Vector6::from_fn(|row, _| {
        position * f64::from(row < 3 && grid.is_watched(node))
    }))
}

/// At each slot, P such that ½ xᵀ P x is the least of ½ Σ (‖u‖² + `position` ‖r‖²) over all later nodes.
pub(super) fn cost_to_go(grid: &Grid, position: f64) -> Result<Vec<Matrix6<f64>>, DesignError> {
    grid.sweep_back(
        // From zero, the recursion would never notice a mode that the position weight does not see.
        Matrix6::identity() * position.max(1e-6),
        |node, after| {
            let (leg, after) = (
                grid.leg(node),
                after + stage_weight(grid, node + 1, position),
            );
            Some(riccati::step_back(&after, &leg.a, &leg.b, &Matrix3::identity())?.0)
        },
        |old, new| (old - new).norm() <= 1e-10 * new.norm(),
    )
}
