//! `[orbit]`.

mod error;
mod validate;

use std::path::PathBuf;

use halokeep_astro::Axes;
use halokeep_astro::cr3bp::{Cr3bp, Primary};
use halokeep_astro::ephemeris::Centre;
use halokeep_astro::time::{Epoch, Scale};
use halokeep_bus::section;
use halokeep_formats::text;
use halokeep_formats::trajectory::Units;
use halokeep_orbits::{Branch, Kind, Point, Resonance};

pub use error::ReferenceError;

const DEFAULT_EPOCH: &str = "2026-01-01T00:00:00";

section! {
    /// A pair of primaries known by name.
    pub enum System {
        /// The Earth and the Moon.
        EarthMoon,
        /// The Sun and the Earth.
        SunEarth,
    }
}

section! {
    /// The forces.
    pub enum Model {
        /// Two primaries on circular orbits.
        Cr3bp,
        /// The bodies of a JPL kernel, the Moon's field and solar pressure.
        Ephemeris,
    }
}

section! {
    /// Where on its orbit the reference is at t = 0.
    pub enum Start {
        /// At the crossing farther from the smaller primary. A vertical, retrograde or butterfly family gives its own, and
        /// an orbit without symmetry starts as given.
        Apolune,
        /// At the crossing that `state` or the file's row gives, from which phases then count; on a trajectory, at its
        /// first date.
        Given,
    }
}

section! {
    /// Which orbit to keep to. Give exactly one of `period`, `period_days`, `resonance`, `perilune_km`,
    /// `az_km`, `jacobi`, `state` and `file`.
    pub struct OrbitSettings {
        /// The primaries; by default `earth-moon`, or those of the trajectory in `file`.
        system: Option<System> = None,
        /// The mass ratio, from 1e-12 to 0.5. Alone it means two point masses in Earth-Moon units.
        mu: Option<f64> = None,
        /// The distance between the primaries, if not the system's; from 0.001 to 1e12.
        length_km: Option<f64> = None,
        /// The inverse of their mean motion, if not the system's; from 0.001 to 1e12.
        time_s: Option<f64> = None,
        /// The smaller primary's radius, if not the system's; 0 makes it a point mass.
        radius_km: Option<f64> = None,
        /// `L1` or `L2` (the default).
        #[serde(with = "word")]
        point: Option<Point> = None,
        /// `halo` (the default), `lyapunov`, `vertical`, `dro` or `butterfly`.
        #[serde(with = "word")]
        kind: Option<Kind> = None,
        /// `north` or `south` (the default).
        #[serde(with = "word")]
        branch: Option<Branch> = None,
        /// The nondimensional period, within the family's range.
        period: Option<f64> = None,
        /// The period in days, within the family's range.
        period_days: Option<f64> = None,
        /// Revolutions to synodic months, such as `"9:2"`.
        #[serde(with = "word")]
        resonance: Option<Resonance> = None,
        /// The least distance from the smaller primary's centre, within the family's range.
        perilune_km: Option<f64> = None,
        /// The greatest |z|, within the family's range.
        az_km: Option<f64> = None,
        /// The Jacobi constant, with no μ(1 − μ) term, within the family's range.
        jacobi: Option<f64> = None,
        /// A nondimensional state, which is corrected to the nearest periodic orbit.
        state: Option<[f64; 6]> = None,
        /// Roughly the nondimensional period of `state`; above 0 and at most 100.
        period_guess: Option<f64> = None,
        /// A table of orbits from JPL or halokeep, or a trajectory: a CCSDS OEM, a Horizons table, an SPK kernel, an
        /// STK ephemeris or a CSV of dates and states.
        file: Option<PathBuf> = None,
        /// Which of the table's orbits, counted from 1. A table of one needs none.
        row: Option<usize> = None,
        /// The body at a trajectory's origin, if its file does not say: `moon`, `earth`, `sun` or a barycentre.
        #[serde(with = "word")]
        centre: Option<Centre> = None,
        /// Its axes, likewise: `ICRF`, `EME2000` or `ECLIPJ2000`.
        #[serde(with = "word")]
        frame: Option<Axes> = None,
        /// The scale of its dates, likewise: `UTC`, `TAI`, `GPS`, `TT` or `TDB`.
        #[serde(with = "word")]
        time_system: Option<Scale> = None,
        /// Its units, likewise: `km-s`, `m-s`, `km-d` or `au-d`.
        #[serde(with = "word")]
        units: Option<Units> = None,
        /// The spacecraft's NAIF number, in an SPK file that holds several.
        object: Option<i32> = None,
        /// Whether to hold the nearest coasting trajectory in place of the file's, and so not to pay for its manoeuvres.
        coasting: Option<bool> = None,
        /// Where t = 0 lies; by default `apolune`. On a trajectory the default is `given`, except in an OEM that has a
        /// whole revolution after an apolune.
        start: Option<Start> = None,
        /// The forces. The default is `cr3bp`, unless `file` is a trajectory.
        model: Option<Model> = None,
        /// The date at t = 0, in UTC unless a scale follows; 2026-01-01 by default. On a trajectory, the earliest date
        /// to start from.
        epoch: Option<String> = None,
        /// Whether to start a periodic orbit at the phase that misses the Earth's shadow, whatever `start` says, and to
        /// steer the reference round what is left of it. It needs the ephemeris model.
        avoid_eclipses: Option<bool> = None,
        /// The last date of a trajectory to use.
        until: Option<String> = None,
        /// The degree and order of the Moon's field: at most 60 unless `lunar_field` is given, and 0 for a point mass.
        /// Without it the Moon has J2 alone. It is 8 in a scenario that descends from a built-in one and has no `file`,
        /// and on a trajectory that is not an OEM.
        lunar_degree: Option<usize> = None => 0..=1200,
        /// A `.gfc`, `.cof` or SHADR file of the Moon's coefficients, in place of the built-in GRGM900C.
        lunar_field: Option<PathBuf> = None,
        /// Whether the planets from Mercury to Saturn pull. It is on wherever `lunar_degree` is 8 by default.
        planets: Option<bool> = None,
        /// Whether the Earth is oblate; by default, if the Moon has a `lunar_degree`.
        earth_j2: Option<bool> = None,
        /// An SPK kernel to use in place of the built-in excerpt of DE440.
        kernel: Option<PathBuf> = None,
        /// The sunlit area over the mass. Without it the ephemeris model has no solar pressure.
        area_to_mass_m2_kg: Option<f64> = None => 0.0..=1.0,
        /// 1 (the default) absorbs all light, and 2 mirrors it straight back.
        reflectivity: Option<f64> = None => 0.0..=2.0,
        /// The standard deviation of the true solar pressure, as a fraction of the nominal. It is drawn once a run, and
        /// the onboard computer knows only the nominal.
        solar_pressure_error: Option<f64> = None => 0.0..=1.0,
    }
}

impl OrbitSettings {
    /// The lunar field of a new scenario, which is 8 m from the whole one after a revolution of the 9:2 NRHO.
    pub(crate) const USUAL_LUNAR_DEGREE: usize = 8;

    /// The keys that each choose the orbit, and so exclude one another.
    pub(crate) const SELECTORS: [&'static str; 8] = [
        "period",
        "period_days",
        "resonance",
        "perilune_km",
        "az_km",
        "jacobi",
        "state",
        "file",
    ];

    /// The keys to remove when `key` is set over a scenario: the other ways of choosing the
    /// orbit, and the keys that only they use.
    pub(crate) fn displaced_by(key: &str) -> Vec<&'static str> {
        if key == "system" {
            return vec!["mu", "length_km", "time_s", "radius_km"];
        }
        if !Self::SELECTORS.contains(&key) {
            return Vec::new();
        }
        let companions = [
            "row",
            "centre",
            "frame",
            "time_system",
            "units",
            "object",
            "coasting",
            "until",
        ]
        .map(|companion| ("file", companion));
        let owners = Self::SELECTORS
            .map(|selector| (selector, selector))
            .into_iter()
            .chain([("state", "period_guess")])
            .chain(companions);
        owners
            .filter(|(owner, _)| *owner != key)
            .map(|(_, displaced)| displaced)
            .collect()
    }

    /// `epoch`, or its default.
    pub(crate) fn date(&self) -> Result<Epoch, ReferenceError> {
        parse_date("epoch", self.epoch.as_deref().unwrap_or(DEFAULT_EPOCH))
    }

    /// `until`, if it is given.
    pub(crate) fn last_date(&self) -> Result<Option<Epoch>, ReferenceError> {
        (self.until.as_deref().map(|text| parse_date("until", text))).transpose()
    }

    /// The first key that is set and that only a trajectory file reads.
    pub(crate) fn trajectory_key(&self) -> Option<&'static str> {
        let keys = [
            ("centre", self.centre.is_some()),
            ("frame", self.frame.is_some()),
            ("time_system", self.time_system.is_some()),
            ("units", self.units.is_some()),
            ("object", self.object.is_some()),
            ("coasting", self.coasting.is_some()),
            ("until", self.until.is_some()),
        ];
        keys.into_iter().find(|key| key.1).map(|key| key.0)
    }

    pub(crate) fn effective_area_m2_kg(&self) -> f64 {
        self.area_to_mass_m2_kg.unwrap_or(0.0) * self.reflectivity.unwrap_or(1.0)
    }

    /// The primaries and their units.
    pub fn cr3bp(&self) -> Result<Cr3bp, ReferenceError> {
        self.customise(None)
    }

    /// The section's constants laid over those of a file, if there is one.
    #[doc(hidden)]
    pub fn customise(&self, from_file: Option<Cr3bp>) -> Result<Cr3bp, ReferenceError> {
        let mut system = match (from_file, self.system, self.mu) {
            (Some(system), ..) => system,
            (_, Some(System::SunEarth), _) => Cr3bp::sun_earth(),
            (_, None, Some(mu)) => Cr3bp::from_mu(mu)?,
            _ => Cr3bp::earth_moon(),
        };
        system = system.with_mu(self.mu.unwrap_or(system.mu()))?;
        system = system.with_units(
            self.length_km.unwrap_or(system.length_km()),
            self.time_s.unwrap_or(system.time_s()),
        )?;
        if let Some(radius_km) = self.radius_km {
            system = system.with_radius_km(Primary::Smaller, radius_km)?;
        }
        Ok(system)
    }
}

fn parse_date(key: &'static str, text: &str) -> Result<Epoch, ReferenceError> {
    (text::plain(text).parse())
        .map_err(|error| ReferenceError::setting(key, format!("is unusable: {error}")))
}

/// Keeps an optional value as the word that it displays as.
mod word {
    use std::fmt::Display;
    use std::str::FromStr;

    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub fn serialize<T: Display, S: Serializer>(
        value: &Option<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.as_ref().map(T::to_string).serialize(serializer)
    }

    pub fn deserialize<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<T>, D::Error> {
        let word = Option::<String>::deserialize(deserializer)?;
        word.map(|word| word.parse().map_err(D::Error::custom))
            .transpose()
    }
}
