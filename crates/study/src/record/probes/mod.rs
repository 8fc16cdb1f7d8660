//! What is recorded beyond the trajectory, with a file for each subject.

mod actuators;
mod burns;
mod drag_free;
mod eclipses;
mod engine;
mod knowledge;
mod layout;
mod magnetometer;
mod observers;
mod plan;
mod radiometric;
mod recovery;
mod spin;
mod tracking;

pub(crate) use actuators::ActuatorProbe;
pub(crate) use burns::BurnProbe;
pub(crate) use drag_free::DragFreeProbe;
pub(crate) use eclipses::EclipseProbe;
pub(crate) use engine::EngineProbe;
pub(crate) use knowledge::Knowledge;
pub(crate) use layout::LayoutProbe;
pub(crate) use observers::ObserverProbe;
pub(crate) use plan::PlanProbe;
pub(crate) use radiometric::RadiometricProbe;
pub(crate) use recovery::RecoveryProbe;
pub(crate) use spin::SpinProbe;
pub(crate) use tracking::TrackingProbe;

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
