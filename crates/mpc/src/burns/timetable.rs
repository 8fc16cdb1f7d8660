//! When the nodes of a grid fall: by phase, or by the calendar.

use halokeep_astro::Reference;

use super::BurnSettings;

pub(super) const DAY_S: f64 = 86_400.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    Opportunity,
    Apolune,
    /// It pads a revolution that has fewer opportunities than another, and lies on the next apolune.
    Spare,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    t_s: f64,
    phase: f64,
    role: Role,
}

/// Every revolution has the same number of nodes, and begins with its apolune.
#[derive(Clone, Debug)]
pub(super) enum Timetable {
    /// One revolution's phases.
    Phases(Vec<(f64, Role)>),
    /// The nodes of a revolution, and all nodes up to an apolune past the end.
    Calendar(usize, Vec<Node>),
}

impl Timetable {
    /// A calendar runs to `end_s`.
    pub fn new(reference: &dyn Reference, settings: &BurnSettings, end_s: f64) -> Self {
        if let Some(interval_days) = settings.interval_days {
            let days = (0..u32::MAX).map(|k| settings.first_day + f64::from(k) * interval_days);
            let times_s = days.map(|day| day * DAY_S);
            return Self::calendar(reference, times_s.take_while(|&t_s| t_s <= end_s), end_s);
        }
        let opportunities = settings.sorted_phases().into_iter();
        let mut phases: Vec<_> = opportunities.map(|at| (at, Role::Opportunity)).collect();
        if phases.first().is_none_or(|&(phase, _)| phase > 0.0) {
            phases.insert(0, (0.0, Role::Apolune));
        }
        Self::Phases(phases)
    }

    fn calendar(reference: &dyn Reference, times_s: impl Iterator<Item = f64>, end_s: f64) -> Self {
        let apolune = |revolution: usize| Node {
            t_s: reference.time_at_phase_s(revolution as f64),
            phase: revolution as f64,
            role: Role::Apolune,
        };
        let (mut times_s, mut revolutions) = (times_s.peekable(), Vec::new());
        while apolune(revolutions.len()).t_s <= end_s {
            let (from, to) = (apolune(revolutions.len()), apolune(revolutions.len() + 1));
            let first_phase = from.phase.max(reference.start_phase());
            let opportunity = |t_s: f64| Node {
                t_s,
                // Only the length of a horizon depends on it, so a straight line will do.
                phase: first_phase
                    + (to.phase - first_phase) * (t_s - from.t_s) / (to.t_s - from.t_s),
                role: Role::Opportunity,
            };
            let within = std::iter::from_fn(|| times_s.next_if(|&t_s| t_s < to.t_s));
            revolutions.push(Vec::from_iter(
                [from].into_iter().chain(within.map(opportunity)),
            ));
        }
        let lap = revolutions.iter().map(Vec::len).max().unwrap_or(1);
        let (last, mut nodes) = (apolune(revolutions.len()), Vec::new());
        for (next, mut revolution) in (1..).zip(revolutions) {
            revolution.resize(
                lap,
                Node {
                    role: Role::Spare,
                    ..apolune(next)
                },
            );
            nodes.append(&mut revolution);
        }
        nodes.push(last);
        Self::Calendar(lap, nodes)
    }

    pub fn per_revolution(&self) -> usize {
        match self {
            Self::Phases(phases) => phases.len(),
            Self::Calendar(lap, _) => *lap,
        }
    }

    /// A node's phase, and its role.
    pub fn at(&self, node: usize) -> (f64, Role) {
        match self {
            Self::Phases(phases) => {
                let (phase, role) = phases[node % phases.len()];
                ((node / phases.len()) as f64 + phase, role)
            }
            Self::Calendar(_, nodes) => {
                let node = nodes[node.min(nodes.len() - 1)];
                (node.phase, node.role)
            }
        }
    }

    pub fn time_s(&self, reference: &dyn Reference, node: usize) -> f64 {
        match self {
            Self::Phases(_) => reference.time_at_phase_s(self.at(node).0),
            Self::Calendar(_, nodes) => nodes[node.min(nodes.len() - 1)].t_s,
        }
    }
}
