//! Scores the computer's alarms against the faults that were really injected.

use halokeep_bus::{Component, Event, EventKind, SAME_INSTANT_S};
use halokeep_plant::Fault;

use super::FaultOutcome;

/// How long after a fault ends, or an impact strikes, an alarm is still put down to it.
const AFTERMATH_S: f64 = 120.0;

pub(super) struct Alarms<'a> {
    faults: &'a [Fault],
    pub outcomes: Vec<FaultOutcome>,
    pub false_alarms: u64,
    last_impact_s: f64,
    /// A false detection and the isolation that follows it are one false alarm.
    false_detection: Option<Option<Component>>,
}

impl<'a> Alarms<'a> {
    pub fn new(faults: &'a [Fault]) -> Self {
        let outcome = |fault: &Fault| FaultOutcome {
            component: fault.component.clone(),
            injected_s: fault.start_s,
            detected_s: None,
            isolated_s: None,
            isolated_as: None,
        };
        let outcomes = faults.iter().map(outcome).collect();
        Self {
            faults,
            outcomes,
            false_alarms: 0,
            last_impact_s: f64::NEG_INFINITY,
            false_detection: None,
        }
    }

    pub fn note(&mut self, t_s: f64, event: &Event) {
        let struck = t_s <= self.last_impact_s + AFTERMATH_S;
        let name = event.component.map(|component| component.to_string());
        match event.kind {
            EventKind::Impact => self.last_impact_s = t_s,
            EventKind::ImpactDetection if !struck => self.false_alarms += 1,
            EventKind::Detection => {
                let fault = match &name {
                    Some(name) => self.latest(t_s, |outcome| covers(name, &outcome.component)),
                    None => self
                        .latest(t_s, |outcome| outcome.detected_s.is_none())
                        .or(self.latest(t_s, |_| true)),
                };
                if let Some(index) = fault {
                    self.outcomes[index].detected_s.get_or_insert(t_s);
                } else if name.is_some() || !struck {
                    self.false_alarms += 1;
                    self.false_detection = Some(event.component);
                }
            }
            EventKind::Isolation => {
                let right = self.latest(t_s, |outcome| {
                    name.as_ref()
                        .is_some_and(|name| covers(name, &outcome.component))
                });
                if right.is_none()
                    && !self
                        .false_detection
                        .take()
                        .is_some_and(|part| part.is_none() || part == event.component)
                {
                    self.false_alarms += 1;
                }
                let blamed = right.or(self.latest(t_s, |outcome| {
                    outcome.detected_s.is_some() && outcome.isolated_s.is_none()
                }));
                if let Some(outcome) = blamed
                    .map(|index| &mut self.outcomes[index])
                    .filter(|outcome| outcome.isolated_s.is_none())
                {
                    outcome.detected_s.get_or_insert(t_s);
                    (outcome.isolated_s, outcome.isolated_as) = (Some(t_s), name);
                }
            }
            _ => {}
        }
    }

    /// The most recent of the wanted faults that can explain an alarm now.
    fn latest(&self, t_s: f64, wanted: impl Fn(&FaultOutcome) -> bool) -> Option<usize> {
        let explains = |fault: &Fault| {
            fault.start_s <= t_s + SAME_INSTANT_S
                && fault.end_s.is_none_or(|end_s| t_s <= end_s + AFTERMATH_S)
        };
        (0..self.faults.len())
            .filter(|&index| explains(&self.faults[index]) && wanted(&self.outcomes[index]))
            .max_by(|&a, &b| self.faults[a].start_s.total_cmp(&self.faults[b].start_s))
    }
}

/// Whether an alarm on `named` concerns the `faulty` part. A sensor's axis, such as `gyro-y`, is part of its first unit.
fn covers(named: &str, faulty: &str) -> bool {
    let axis_of = |kind| {
        faulty
            .strip_prefix(kind)
            .is_some_and(|end| ["-x", "-y", "-z"].contains(&end))
    };
    named == faulty || named.strip_suffix("-1").is_some_and(axis_of)
}

#[cfg(test)]
mod tests {
    use halokeep_plant::FaultKind;

    use super::*;

    const WHEEL: Component = Component::on_axis("wheel", 0);
    const GYRO: Component = Component::on_axis("gyro", 0);

    fn score(events: &[(f64, EventKind, Option<Component>)]) -> (FaultOutcome, u64) {
        let faults = [Fault::new("wheel-x", FaultKind::Dead, 10.0)];
        let mut alarms = Alarms::new(&faults);
        for &(t_s, kind, component) in events {
            let event = Event::new(kind, "");
            alarms.note(t_s, &component.map_or(event, |part| event.on(part)));
        }
        (alarms.outcomes.remove(0), alarms.false_alarms)
    }

    #[test]
    fn an_alarm_before_the_fault_is_false_and_counts_once() {
        let (outcome, false_alarms) = score(&[
            (1.0, EventKind::Detection, None),
            (6.0, EventKind::Isolation, Some(WHEEL)),
        ]);
        assert_eq!(
            (outcome.detected_s, outcome.isolated_s, false_alarms),
            (None, None, 1)
        );
    }

    #[test]
    fn a_wrong_isolation_is_reported_and_not_mended_by_a_later_right_one() {
        let events = [
            (11.0, EventKind::Detection, None),
            (16.0, EventKind::Isolation, Some(GYRO)),
            (30.0, EventKind::Isolation, Some(WHEEL)),
        ];
        let (outcome, false_alarms) = score(&events);
        assert_eq!(
            (
                outcome.detected_s,
                outcome.isolated_as.as_deref(),
                false_alarms
            ),
            (Some(11.0), Some("gyro-x"), 1)
        );
    }

    #[test]
    fn an_alarm_on_a_unit_covers_a_fault_of_its_axis() {
        assert!(covers("gyro-1", "gyro-y"));
        assert!(
            !covers("gyro-2", "gyro-y")
                && !covers("gyro-x", "gyro-y")
                && !covers("wheel-1", "gyro-y")
        );
    }

    #[test]
    fn a_fault_does_not_excuse_an_alarm_on_another_part() {
        assert_eq!(score(&[(20.0, EventKind::Detection, Some(GYRO))]).1, 1);
    }
}
