//! Problems that have no answer.

use halokeep_solver::{Backend, Failure, InvalidProblem, Problem, Solver, Term};
use nalgebra::{Matrix3, SVector};

use crate::random::{Draw, Family};

/// The failure that every back end gives, after which each must still solve a sound problem.
fn failure(spoil: impl Fn(&mut Problem<6, 3>)) -> String {
    let sound = Draw::new(1).problem(Family::Fuel);
    let mut problem = sound.clone();
    spoil(&mut problem);
    let mut messages = Vec::new();
    for &backend in Backend::ALL {
        let mut solver = Solver::new(backend);
        let before = solver.solve(&sound).result.unwrap().cost;
        messages.push(solver.solve(&problem).result.unwrap_err().to_string());
        let after = solver.solve(&sound).result.unwrap().cost;
        assert!((after / before - 1.0).abs() < 1e-5, "{backend}");
    }
    messages.dedup();
    assert_eq!(messages.len(), 1, "{messages:?}");
    messages.remove(0)
}

#[test]
fn numbers_that_are_not_finite_or_are_huge_are_located() {
    for value in [f64::NAN, f64::INFINITY, -1e8] {
        assert!(failure(|p| p.initial_state[2] = value).contains("initial state"));
        assert!(failure(|p| p.stages[3].b[(1, 1)] = value).contains("dynamics of stage 3"));
        assert!(
            failure(|p| p.stages[2].state.linear[0] = value).contains("state objective of stage 2")
        );
        let ball = Term::ball(Matrix3::identity(), value);
        assert!(
            failure(|p| p.stages[1].input.terms.push(ball)).contains("input objective of stage 1")
        );
    }
}

#[test]
fn a_problem_that_is_not_convex_is_refused() {
    let reward = Term::norm(Matrix3::identity(), -1.0);
    assert!(failure(|p| p.stages[0].input.terms.push(reward)).contains("not convex"));
    assert!(failure(|p| p.stages[0].state.quadratic[(0, 0)] = -1.0).contains("not convex"));
    assert!(failure(|p| p.stages[0].state.quadratic[(0, 1)] = 1.0).contains("not convex"));
}

#[test]
fn an_empty_horizon_is_refused() {
    let expected = Failure::from(InvalidProblem::Length(0));
    assert_eq!(failure(|p| p.stages.clear()), expected.to_string());
}

#[test]
fn a_cost_with_no_floor_is_named() {
    let message = failure(|p| {
        p.stages[0].b.fill(0.0);
        p.stages[0].input.linear[0] = 2.0;
    });
    assert_eq!(message, Failure::Unbounded.to_string());
}

#[test]
fn a_candidate_of_the_wrong_length_or_with_nan_is_infinitely_wrong() {
    let problem = Problem::<6, 3>::new(1);
    let (input, state) = ([SVector::zeros()], [SVector::zeros()]);
    assert_eq!(problem.violation(&input, &state), 0.0);
    assert_eq!(problem.violation(&input, &[SVector::repeat(0.5)]), 0.5);
    assert_eq!(problem.violation(&input, &[]), f64::INFINITY);
    assert_eq!(
        problem.violation(&[SVector::repeat(f64::NAN)], &state),
        f64::INFINITY
    );
}

#[test]
fn back_ends_parse_from_their_names_only() {
    for &backend in Backend::ALL {
        assert_eq!(backend.name().parse(), Ok(backend));
    }
    let error = "ecos".parse::<Backend>().unwrap_err().to_string();
    assert!(error.contains("ecos") && error.contains("riccati"));
}
