//! What is recorded of the actuators, the observers and the manoeuvres.

mod actuators;
mod drag_free;
mod magnetometer;
mod observers;
mod recovery;
mod spin;

pub(super) use actuators::ActuatorProbe;
pub(super) use drag_free::DragFreeProbe;
pub(super) use observers::ObserverProbe;
pub(super) use recovery::RecoveryProbe;
pub(super) use spin::SpinProbe;

use crate::record::{Panel, Style};

/// The column `{part}_{suffix}`, such as `wheel_x_rpm`.
fn column(part: &str, suffix: &str) -> String {
    format!("{}_{suffix}", part.replace('-', "_"))
}

/// Adds the column of each part to a panel.
fn with_parts(panel: Panel, parts: &[String], suffix: &str) -> Panel {
    parts.iter().fold(panel, |panel, part| {
        panel.with(Style::Line, &column(part, suffix), part)
    })
}
