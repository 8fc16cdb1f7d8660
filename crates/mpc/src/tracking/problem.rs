//! Fills in one horizon's convex problem, scaled to order one.

use std::f64::consts::SQRT_2;

use halokeep_astro::PropagationError;
use halokeep_geometry::se3;
use halokeep_solver::{Problem, Term};
use nalgebra::{Matrix6, SMatrix, Vector3};

use super::design::{Station, by_input, by_part, decouple, rescaled};
use super::{Cost, Linearisation, TrackingDesign};
use crate::{ErrorState, Wrench};

/// Errors at the start and end of each step, and the wrench during it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub errors: Vec<ErrorState>,
    pub wrenches: Vec<Wrench>,
}

/// The SI size of 1 in the problem's states and inputs.
pub(super) struct Scaling {
    pub state: ErrorState,
    pub input: Wrench,
}

pub(super) fn fill(
    problem: &mut Problem<12, 6>,
    design: &TrackingDesign,
    stations: &[Station],
    plan: &Plan,
) -> Result<Scaling, PropagationError> {
    let settings = &design.settings;
    let (state_unit, input_unit) = design.units();
    let frozen = settings.linearisation == Linearisation::Frozen;

    // The dynamics in natural units first, since they decide the problem's size.
    let mut size = plan.errors[0].component_div(&state_unit).amax();
    for index in 0..problem.stages.len() {
        let (a, b, c) = if frozen && index > 0 {
            (
                problem.stages[0].a,
                problem.stages[0].b,
                problem.stages[0].c,
            )
        } else {
            let (error, wrench) = (&plan.errors[index], &plan.wrenches[index]);
            let mut step = design.model.linearise(
                &stations[index].waypoint,
                &stations[index + 1].waypoint,
                error,
                wrench,
            )?;
            decouple(&mut step.a, &mut step.b);
            let drift = (step.next - step.a * error - step.b * wrench).component_div(&state_unit);
            (
                rescaled(&step.a, &state_unit, &state_unit),
                rescaled(&step.b, &state_unit, &input_unit),
                drift,
            )
        };
        let stage = &mut problem.stages[index];
        (stage.a, stage.b, stage.c) = (a, b, c);
        size = size.max(c.amax());
    }
    // The solver's tolerances are absolute, so errors of a metre and of 100 km must both look like 1.
    let size = size.max(1e-12);
    let limits = design.input_limits();
    let reach = |input: usize, weight: f64| {
        let expected = size
            / (weight
                * if settings.cost == Cost::Paper {
                    size
                } else {
                    1.0
                })
            .sqrt()
            .max(1.0);
        expected
            .min(limits[input].most / input_unit[3 * input])
            .max(1e-9 * size)
    };
    let input_size = by_input(
        reach(0, settings.torque_weight),
        reach(1, settings.force_weight),
    );
    let cost_unit = if settings.cost == Cost::Paper {
        size
    } else {
        size * size
    };
    let state_weight = size * size / cost_unit;
    let effort = by_input(settings.torque_weight, settings.force_weight)
        .component_mul(&input_size.map(|size| size * size))
        / cost_unit;
    let scaling = Scaling {
        state: state_unit * size,
        input: input_unit.component_mul(&input_size),
    };

    problem.initial_state = plan.errors[0].component_div(&scaling.state);
    let last = problem.stages.len() - 1;
    for (index, stage) in problem.stages.iter_mut().enumerate() {
        stage.b = rescaled(&stage.b, &ErrorState::repeat(size), &input_size);
        stage.c /= size;
        // Effort counts from the wrench that the reference itself needs.
        stage.input.quadratic = Matrix6::from_diagonal(&effort);
        stage.input.linear =
            -effort.component_mul(&stations[index].hold.component_div(&scaling.input));
        stage.input.terms.clear();
        stage
            .input
            .terms
            .extend([0, 1].map(|input| limits[input].term(3 * input, scaling.input[3 * input])));

        // ‖R − I‖ = 2√2 sin(θ/2), which is this gain times θ at the plan's own angle.
        let half_angle = 0.5
            * plan.errors[index + 1]
                .xyz()
                .norm()
                .min(std::f64::consts::PI);
        let gain = SQRT_2
            * if half_angle > 1e-6 {
                half_angle.sin() / half_angle
            } else {
                1.0
            };
        let mut weights = by_part([
            gain * gain,
            1.0,
            settings.twist_weight,
            settings.twist_weight,
        ]);
        stage.state.terms.clear();
        if settings.cost == Cost::Paper {
            weights.fixed_rows_mut::<6>(0).fill(0.0);
            let mut pose = SMatrix::<f64, 6, 12>::zeros();
            pose.fixed_columns_mut::<6>(0)
                .set_diagonal(&by_input(gain, 1.0));
            stage.state.terms.push(Term::norm(pose, 1.0));
        }
        stage.state.quadratic = SMatrix::from_diagonal(&(weights * state_weight));
        stage.state.linear.fill(0.0);
        if index == last && settings.terminal_cost {
            stage.state.quadratic += stations[index + 1].cost_to_go * state_weight;
        }
    }
    if !frozen {
        restrain_turns(problem, plan, &scaling);
    }
    Ok(scaling)
}

/// Makes turning away from the plan cost the thrust that it really loses.
///
/// In the linear model a turn δθ adds δθ × f to the thrust for free, so that successive plans would
/// swing the body about. The lost ½ δθ² f is priced by the plan's costate. The term vanishes, with
/// its slope, when the plan stops changing.
fn restrain_turns(problem: &mut Problem<12, 6>, plan: &Plan, scaling: &Scaling) {
    let mut costate = ErrorState::zeros();
    for (index, stage) in problem.stages.iter_mut().enumerate().rev() {
        let state = plan.errors[index + 1].component_div(&scaling.state);
        costate += stage.state.quadratic * state;
        if !stage.state.terms.is_empty() {
            // Smoothed at the cone's apex, where the plan's direction is only rounding.
            let slope = state.fixed_rows::<3>(3) / state.fixed_rows::<6>(0).norm().hypot(1e-3);
            costate.fixed_rows_mut::<3>(3).axpy(1.0, &slope, 1.0);
        }
        let force = se3::twist(
            &Vector3::zeros(),
            &se3::halves(&plan.wrenches[index].component_div(&scaling.input)).1,
        );
        let worth = costate.dot(&(stage.b * force)).abs() * scaling.state[0] * scaling.state[0];
        for axis in 0..3 {
            stage.state.quadratic[(axis, axis)] += worth;
            stage.state.linear[axis] -= worth * state[axis];
        }
        costate = stage.a.tr_mul(&costate);
    }
}
