//! Samples the disturbances and the navigation errors of many runs.
//!
//! In a linear model neither depends on the burns, so one sample serves every law and every weight.

use halokeep_astro::PropagationError;
use halokeep_bus::SAME_INSTANT_S;
use nalgebra::Vector6;

use super::StatedErrors;
use super::filter::Coast;
use super::sampler::{Draw, Knowledge, Sampler};
use crate::Course;

/// The draws of each run, node by node.
#[derive(Debug)]
pub(crate) struct Draws {
    pub nodes: Vec<Vec<Draw>>,
    pub runs: usize,
    pub knowledge: Vec<Knowledge>,
}

/// At one time they happen in this order.
#[derive(Clone, Copy)]
enum Event {
    Measurement(usize),
    Cutoff,
    Node(bool),
    Kick(usize),
}

impl Draws {
    /// `nodes` are ascending times, each with whether a law decides there. An error is counted in `unit`s.
    pub fn sample(
        course: &Course,
        errors: &StatedErrors,
        nodes: &[(f64, bool)],
        unit: &Vector6<f64>,
        runs: usize,
    ) -> Result<Self, PropagationError> {
        let (mut sampler, mut t_s) = (Sampler::new(errors, runs), 0.0);
        let mut draws = Vec::with_capacity(nodes.len());
        for (event_s, event) in timeline(errors, nodes) {
            if event_s > t_s + SAME_INSTANT_S {
                sampler.coast(&Coast::new(course, errors, [t_s, event_s])?);
                t_s = event_s;
            }
            match event {
                Event::Measurement(index) => sampler.measure(&errors.measurements[index].1),
                Event::Cutoff => sampler.cut_off(),
                Event::Node(decides) => draws.push(sampler.node(decides, unit)),
                Event::Kick(index) => sampler.kick(&errors.kicks_m_s[index].1),
            }
        }
        let (nodes, knowledge) = draws.into_iter().unzip();
        Ok(Self {
            nodes,
            runs,
            knowledge,
        })
    }
}

fn timeline(errors: &StatedErrors, nodes: &[(f64, bool)]) -> Vec<(f64, Event)> {
    let measurements = errors.measurements.iter().enumerate();
    let kicks = errors.kicks_m_s.iter().enumerate();
    let decisions = nodes.iter().filter(|(_, decides)| *decides);
    // Nudged, so that rounding cannot put a fix after its own decision, or a kick before it.
    let mut events: Vec<(f64, Event)> = measurements
        .map(|(index, (t_s, _))| (t_s - 0.25 * SAME_INSTANT_S, Event::Measurement(index)))
        .chain(decisions.map(|(t_s, _)| ((t_s - errors.cutoff_s).max(0.0), Event::Cutoff)))
        .chain(
            nodes
                .iter()
                .map(|&(t_s, decides)| (t_s, Event::Node(decides))),
        )
        .chain(kicks.map(|(index, (t_s, _))| (t_s + 0.25 * SAME_INSTANT_S, Event::Kick(index))))
        .collect();
    let end_s = nodes.last().map_or(0.0, |node| node.0);
    events.retain(|event| event.0 <= end_s);
    // The sort is stable, and so keeps the order above.
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events
}
