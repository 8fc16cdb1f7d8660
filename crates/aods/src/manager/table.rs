//! The reconfiguration table (Colagrossi and Lavagna, Table 1).

use halokeep_bus::ControlMode;

/// What attitude determination works out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Determination {
    /// The whole attitude.
    Fads,
    /// The Sun's direction and the rates.
    Sune,
    /// The rates alone.
    Aves,
    /// Nothing that control can use.
    Unavailable,
}

impl Determination {
    /// The paper's abbreviation.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fads => "FADS",
            Self::Sune => "SUNE",
            Self::Aves => "AVES",
            Self::Unavailable => "none",
        }
    }
}

/// What the manager commands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Configuration {
    /// The mode of attitude determination.
    pub determination: Determination,
    /// The mode of attitude control.
    pub control: ControlMode,
    /// Whether the mission's own mode had to be given up.
    pub safe: bool,
}

/// What can be had. A blinded or eclipsed sensor still counts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Means {
    pub gyro: bool,
    pub field: bool,
    pub sun: bool,
    pub stars: bool,
    pub orbit: bool,
    /// The Sun is in view now.
    pub sunlit: bool,
    /// No monitor doubts the full attitude.
    pub attitude_trusted: bool,
    pub tumbling: bool,
    /// The ground has allowed Sun pointing out of stand-by, and the rates allow it too.
    pub released: bool,
}

pub(crate) fn configure(nominal: ControlMode, full_attitude: bool, means: &Means) -> Configuration {
    use ControlMode as Control;
    use Determination::{Aves, Fads, Sune, Unavailable};

    let row = |determination, control, safe| Configuration {
        determination,
        control,
        safe,
    };
    let attitude = means.attitude_trusted && (means.stars || (means.field && means.orbit));
    let rates = means.gyro || means.field;
    let rates_only = if attitude && (full_attitude || means.stars) {
        Fads
    } else {
        Aves
    };
    let to_the_sun = |safe: bool| match (means.sun, rates) {
        (true, false) if !means.sunlit => row(Sune, Control::StandBy, true),
        (true, _) => row(Sune, Control::SunPointing, safe),
        (false, true) => row(Aves, Control::Spin, true),
        (false, false) => row(Unavailable, Control::StandBy, true),
    };
    let detumbling = matches!(nominal, Control::DetumbleMagnetic | Control::DetumbleWheels);
    if detumbling || (means.tumbling && nominal != Control::StandBy) {
        return match (means.field, means.gyro || means.stars) {
            (true, _) if nominal != Control::DetumbleWheels => {
                row(rates_only, Control::DetumbleMagnetic, !detumbling)
            }
            (false, false) if means.released => to_the_sun(true),
            (false, false) => row(Unavailable, Control::StandBy, true),
            _ => row(rates_only, Control::DetumbleWheels, !detumbling),
        };
    }
    match nominal {
        Control::SunPointing if means.orbit && rates_only == Fads => row(Fads, nominal, false),
        Control::SunPointing => to_the_sun(false),
        Control::Spin | Control::StandBy if rates || attitude => row(rates_only, nominal, false),
        Control::Spin | Control::StandBy => row(Unavailable, Control::StandBy, true),
        _ if attitude && (means.orbit || nominal != Control::EarthPointing) => {
            row(Fads, nominal, false)
        }
        _ => to_the_sun(true),
    }
}
