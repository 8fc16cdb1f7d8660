//! References and flown runs as CCSDS messages, in ICRF axes.

mod attitude;
mod burns;
mod coast;
mod flown;
mod placement;
mod reference;
mod run;
mod spacing;
mod tables;

use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::Arc;

use halokeep_astro::cr3bp::Cr3bp;
use halokeep_astro::ephemeris::{Centre, Ephemeris, EphemerisError, Forces, Kernel};
use halokeep_astro::time::Epoch;
use halokeep_astro::{Gravity, OrbitState};
use halokeep_formats::ccsds::{self, Header, Opm};
use halokeep_orbits::{Burn, OrbitError, Sample};
use nalgebra::UnitQuaternion;

use crate::StudyError;
use crate::record::{DatedEclipse, Warning};
use crate::reference::{Built, OrbitSettings, ReferenceError};
use placement::Placement;
use spacing::{Miss, lagrange, refine};

/// The most states that a message may hold.
const MOST_STATES: usize = 1_000_000;

/// Why nothing could be exported.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The request or a run's file is at fault; the text says how.
    #[error("{0}")]
    Input(String),
    /// The run's scenario or reference could not be rebuilt.
    #[error(transparent)]
    Study(#[from] StudyError),
    /// The kernel does not serve.
    #[error(transparent)]
    Ephemeris(#[from] EphemerisError),
    /// The gaps between a run's rows could not be filled.
    #[error(transparent)]
    Orbit(#[from] OrbitError),
}

impl From<ReferenceError> for ExportError {
    fn from(error: ReferenceError) -> Self {
        Self::Study(error.into())
    }
}

impl ExportError {
    /// Whether the input was at fault, and not the computation.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::Study(error) => error.is_bad_input(),
            Self::Orbit(error) => error.is_bad_input(),
            Self::Input(_) | Self::Ephemeris(_) => true,
        }
    }
}

/// A trajectory and an attitude history, ready to be written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Track {
    /// The date at t = 0.
    pub epoch: Epoch,
    /// The body at the origin.
    pub centre: String,
    /// Runs of states that may be interpolated: no jump in velocity, and no start or end of a burn, lies within one.
    pub arcs: Vec<Vec<Sample>>,
    /// Times and attitudes `icrf_from_body`; empty if attitude is not modelled.
    pub attitudes: Vec<(f64, UnitQuaternion<f64>)>,
    /// The first state and the burns, of a run that keeps an orbit.
    pub burns: Option<Opm>,
    /// The eclipses of a three-body trajectory.
    pub eclipses: Option<Vec<DatedEclipse>>,
    /// The yearly Δv of an ephemeris reference; zero if it coasts.
    pub delta_v_m_s_per_year: Option<f64>,
    /// The burns behind that, each of which starts an arc.
    pub reference_burns: Vec<Burn>,
    /// A reference's phase at t = 0, in revolutions.
    pub start_phase: Option<f64>,
    /// The three-body constants, if any were used.
    pub system: Option<Cr3bp>,
    /// What a reader of the message should know about it.
    pub comments: Vec<String>,
    /// Reasons to doubt the trajectory between its states.
    pub orbit_warnings: Vec<Warning>,
    /// Reasons to doubt the attitudes.
    pub attitude_warnings: Vec<Warning>,
    /// Whether the user chose the time between states.
    has_fixed_step: bool,
    kernel: Kernel,
}

impl Track {
    /// Moves the origin to another body, such as `EARTH`.
    pub fn recentre(&mut self, centre: &str) -> Result<(), ExportError> {
        let (old, new): (Centre, Centre) = (self.centre.parse()?, centre.parse()?);
        let moved = |&(t_s, state): &Sample| {
            let origin = self.kernel.state(old, new, self.epoch + t_s)?;
            Ok((
                t_s,
                OrbitState::from_vector(&(state.to_vector() + origin.to_vector())),
            ))
        };
        let (mut arcs, mut worst, mut room) = (Vec::new(), Miss::default(), self.room());
        for arc in &self.arcs {
            let mut states = arc
                .iter()
                .map(moved)
                .collect::<Result<_, EphemerisError>>()?;
            // The new origin's own motion may need closer states.
            let gap = OnceCell::new();
            let state_at = |t_s| {
                let found = moved(&(t_s, lagrange(arc, t_s)));
                found.map_err(|error| gap.set(error)).unwrap_or_default().1
            };
            worst = worst.max(refine(&mut states, state_at, room));
            gap.into_inner().map_or(Ok(()), Err)?;
            room = room.saturating_sub(states.len());
            arcs.push(states);
        }
        if let Some(burns) = &mut self.burns {
            burns.state = moved(&(0.0, burns.state))?.1;
        }
        self.arcs = arcs;
        if self
            .orbit_warnings
            .iter()
            .all(|it| it.kind != "sparse-states")
        {
            self.orbit_warnings
                .extend(worst.warning("give a shorter --step-s"));
        }
        self.centre = new.to_string();
        Ok(())
    }

    /// A header that names the centre and carries the comments.
    pub fn header(&self, created: Epoch) -> Header {
        let mut header = Header::new(created, &self.centre);
        header.comments.clone_from(&self.comments);
        header
    }

    /// The trajectory as an orbit ephemeris message.
    pub fn oem(&self, header: &Header) -> String {
        let dated = |arc: &Vec<Sample>| {
            arc.iter()
                .map(|&(t_s, state)| (self.epoch + t_s, state))
                .collect()
        };
        ccsds::oem_text(header, &self.arcs.iter().map(dated).collect::<Vec<_>>())
    }

    /// The attitude as an attitude ephemeris message, if there is one.
    pub fn aem(&self, header: &Header) -> Option<String> {
        let dated: Vec<_> = self
            .attitudes
            .iter()
            .map(|&(t_s, attitude)| (self.epoch + t_s, attitude))
            .collect();
        (!dated.is_empty()).then(|| ccsds::aem_text(header, &dated))
    }

    /// The burns as an orbit parameter message, if there is a run that could make any.
    pub fn opm(&self, header: &Header) -> Option<String> {
        let mut header = header.clone();
        header.comments.push("The manoeuvres are the burns as executed. Unloading kicks and other disturbances are left out.".into());
        Some(self.burns.as_ref()?.text(&header))
    }

    /// The most states that refinement may bring the message to.
    fn room(&self) -> usize {
        if self.has_fixed_step { 0 } else { MOST_STATES }
    }

    fn empty(epoch: Epoch, centre: &str, kernel: Kernel) -> Self {
        Self {
            epoch,
            centre: centre.into(),
            arcs: Vec::new(),
            attitudes: Vec::new(),
            burns: None,
            eclipses: None,
            delta_v_m_s_per_year: None,
            reference_burns: Vec::new(),
            start_phase: None,
            system: None,
            comments: Vec::new(),
            orbit_warnings: Vec::new(),
            attitude_warnings: Vec::new(),
            has_fixed_step: false,
            kernel,
        }
    }

    /// An empty track of a three-body model until `end_s`, how to place that model's states in it, and the bodies around.
    fn three_body(
        settings: &OrbitSettings,
        built: &Built,
        end_s: f64,
    ) -> Result<(Self, Placement, Arc<Ephemeris>), ExportError> {
        let (system, kernel) = (built.system, settings.load_kernel()?);
        let (placement, sky) = Placement::three_body(settings, built, &kernel, end_s)?;
        let mut track = Self::empty(
            sky.epoch(),
            sky.secondary(0.0).map_or("", |body| body.name),
            kernel,
        );
        track.system = Some(system);
        track.comments = if let Some(model) = built.true_ephemeris() {
            force_comments(settings, model.forces())
        } else {
            vec![
                "A circular three-body trajectory, turned and stretched with the ephemeris primaries."
                    .into(),
                "It is not a solution of the ephemeris forces.".into(),
            ]
        };
        track.comments.push(format!(
            "Three-body constants: mu = {}, {} km, {} s.",
            system.mu(),
            system.length_km(),
            system.time_s()
        ));
        Ok((track, placement, sky))
    }
}

fn force_comments(settings: &OrbitSettings, forces: &Forces) -> Vec<String> {
    let source = |path: &Option<PathBuf>, built_in: &str| {
        let name = path.as_ref().and_then(|path| path.file_name());
        name.map_or(built_in.into(), |name| name.to_string_lossy().into_owned())
    };
    let moon = forces
        .lunar_field
        .as_ref()
        .map_or("lunar J2".into(), |field| {
            format!(
                "the lunar field {} to degree {}",
                source(&settings.lunar_field, "GRGM900C"),
                field.degree()
            )
        });
    let planets = if forces.planets {
        ", the planets to Saturn"
    } else {
        ""
    };
    let earth = if forces.earth_j2 {
        ", the Earth's J2"
    } else {
        ""
    };
    let (kernel, area) = (
        source(&settings.kernel, "DE440"),
        settings.effective_area_m2_kg(),
    );
    vec![
        format!("Forces: Earth, Moon and Sun from {kernel}{planets}{earth}, and {moon}."),
        format!("Solar pressure: nominal reflectivity x area / mass = {area} m**2/kg."),
    ]
}
