//! Body states from an SPK kernel.

use std::fmt;
use std::str::FromStr;

use anise::naif::SPK;
use anise::naif::daf::NAIFDataSet;
use anise::naif::daf::datatypes::{Type2ChebyshevSet, Type3ChebyshevSet};
use anise::naif::spk::summary::SPKSummaryRecord;

use super::EphemerisError;
use crate::OrbitState;
use crate::time::{Epoch, Scale};

/// See `docs/ephemeris.md` for the command that cut this.
const EXCERPT: &[u8] = include_bytes!("de440-excerpt.bsp");
const RECORD_BYTES: usize = 1024;
const J2000_FRAME: i32 = 1;

/// A body or barycentre, by its NAIF number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Centre(pub i32);

impl Centre {
    /// The Sun.
    pub const SUN: Self = Self(10);
    /// The Earth.
    pub const EARTH: Self = Self(399);
    /// The Moon.
    pub const MOON: Self = Self(301);
    /// The solar system's barycentre.
    pub const BARYCENTRE: Self = Self(0);
}

impl FromStr for Centre {
    type Err = EphemerisError;

    /// Reads the names that SPICE and CCSDS messages use, in either case.
    fn from_str(text: &str) -> Result<Self, EphemerisError> {
        const BARYCENTRES: [&str; 10] = [
            "SOLAR SYSTEM",
            "MERCURY",
            "VENUS",
            "EARTH",
            "MARS",
            "JUPITER",
            "SATURN",
            "URANUS",
            "NEPTUNE",
            "PLUTO",
        ];
        let words = text
            .to_uppercase()
            .replace(['_', '-'], " ")
            .replace("BARYCENTRE", "BARYCENTER");
        let name = words.split_whitespace().collect::<Vec<_>>().join(" ");
        match name.as_str() {
            "SUN" => Ok(Self::SUN),
            "EARTH" => Ok(Self::EARTH),
            "MOON" | "LUNA" => Ok(Self::MOON),
            "SSB" => Ok(Self::BARYCENTRE),
            "EMB" | "EARTH MOON BARYCENTER" => Ok(Self(3)),
            _ => (0..)
                .zip(BARYCENTRES)
                .find(|(_, known)| name.strip_suffix(" BARYCENTER") == Some(known))
                .map(|(id, _)| Self(id))
                .ok_or_else(|| EphemerisError::UnknownCentre(text.chars().take(60).collect())),
        }
    }
}

#[derive(Clone, Copy)]
struct Segment {
    summary: SPKSummaryRecord,
    block: Option<usize>,
    index: usize,
}

/// A planetary ephemeris, such as one of JPL's DE series.
pub struct Kernel {
    spk: SPK,
    /// Last in the file first, because a later segment takes precedence.
    segments: Vec<Segment>,
}

impl Kernel {
    /// The built-in excerpt of DE440: the Sun, Earth and Moon from 2025 to the end of 2036.
    pub fn built_in() -> Result<Self, EphemerisError> {
        Self::parse(EXCERPT)
    }

    /// Reads the bytes of an SPK file.
    pub fn parse(bytes: &[u8]) -> Result<Self, EphemerisError> {
        let blocks = summary_blocks(bytes)?;
        let spk = SPK::parse(bytes).map_err(damaged)?;
        let mut segments = Vec::new();
        for block in blocks.into_iter().map(Some) {
            let count = spk.daf_summary(block).map_err(damaged)?.num_summaries();
            for (index, &summary) in spk
                .data_summaries(block)
                .map_err(damaged)?
                .iter()
                .take(count)
                .enumerate()
            {
                if summary.frame_id == J2000_FRAME && matches!(summary.data_type_i, 2 | 3) {
                    segments.push(Segment {
                        summary,
                        block,
                        index,
                    });
                }
            }
        }
        segments.reverse();
        let kernel = Self { spk, segments };
        kernel.coverage_tdb_s(&[Centre::SUN, Centre::EARTH, Centre::MOON])?;
        Ok(kernel)
    }

    /// The geometric state of `body` relative to `centre`, in J2000 axes.
    pub fn state(
        &self,
        body: Centre,
        centre: Centre,
        epoch: Epoch,
    ) -> Result<OrbitState, EphemerisError> {
        if body == centre {
            return Ok(OrbitState::default());
        }
        self.state_at_tdb(body, centre, epoch.tdb_s())
    }

    pub(super) fn state_at_tdb(
        &self,
        body: Centre,
        centre: Centre,
        tdb_s: f64,
    ) -> Result<OrbitState, EphemerisError> {
        self.require(&[body, centre], [tdb_s; 2])?;
        let (mut up, mut down) = (self.chain(body, tdb_s)?, self.chain(centre, tdb_s)?);
        // Shared links would cancel, and cost digits.
        let target = |chain: &[&Segment]| chain.last().map(|link| link.summary.target_id);
        while target(&up).is_some() && target(&up) == target(&down) {
            up.pop();
            down.pop();
        }
        let mut state = OrbitState::default();
        for (link, sign) in up
            .iter()
            .map(|link| (link, 1.0))
            .chain(down.iter().map(|link| (link, -1.0)))
        {
            let (summary, Segment { block, index, .. }) = (&link.summary, **link);
            let evaluated = if summary.data_type_i == 2 {
                self.spk
                    .nth_data::<Type2ChebyshevSet>(block, index)
                    .map_err(damaged)?
                    .evaluate(tdb_s, summary)
            } else {
                self.spk
                    .nth_data::<Type3ChebyshevSet>(block, index)
                    .map_err(damaged)?
                    .evaluate(tdb_s, summary)
            };
            let (position, velocity) = evaluated.map_err(damaged)?;
            for axis in 0..3 {
                state.position_km[axis] += sign * position[axis];
                state.velocity_km_s[axis] += sign * velocity[axis];
            }
        }
        if state.to_vector().iter().all(|value| value.abs() < 1e13) {
            Ok(state)
        } else {
            Err(damaged("it gives an impossible state"))
        }
    }

    /// Fails unless these bodies are given over the whole span.
    pub(super) fn require(
        &self,
        bodies: &[Centre],
        span_tdb_s: [f64; 2],
    ) -> Result<(), EphemerisError> {
        let covered = self.coverage_tdb_s(bodies)?;
        if covered[0] <= span_tdb_s[0] && span_tdb_s[1] <= covered[1] {
            return Ok(());
        }
        Err(EphemerisError::OutOfRange {
            covered: covered.map(date),
            needed: span_tdb_s.map(date),
        })
    }

    fn coverage_tdb_s(&self, bodies: &[Centre]) -> Result<[f64; 2], EphemerisError> {
        let mut covered = [f64::NEG_INFINITY, f64::INFINITY];
        for body in bodies.iter().filter(|&&body| body != Centre::BARYCENTRE) {
            let own = self
                .segments
                .iter()
                .map(|segment| &segment.summary)
                .filter(|summary| summary.target_id == body.0);
            let spans = own.map(|summary| [summary.start_epoch_et_s, summary.end_epoch_et_s]);
            let [first, last] = spans
                .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
                .ok_or(EphemerisError::MissingBody(body.0))?;
            covered = [covered[0].max(first), covered[1].min(last)];
        }
        Ok(covered)
    }

    /// The segments that lead from a body to the solar system's barycentre.
    fn chain(&self, body: Centre, tdb_s: f64) -> Result<Vec<&Segment>, EphemerisError> {
        let (mut links, mut id) = (Vec::new(), body.0);
        while id != Centre::BARYCENTRE.0 {
            let serves = |segment: &&Segment| {
                let summary = &segment.summary;
                summary.target_id == id
                    && (summary.start_epoch_et_s..=summary.end_epoch_et_s).contains(&tdb_s)
            };
            let Some(link) = self
                .segments
                .iter()
                .find(serves)
                .filter(|_| links.len() < 8)
            else {
                self.require(&[Centre(id)], [tdb_s; 2])?;
                return Err(damaged(format!(
                    "it has a gap for body {id} on {}",
                    date(tdb_s)
                )));
            };
            links.push(link);
            id = link.summary.center_id;
        }
        Ok(links)
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kernel of {} segments", self.segments.len())
    }
}

/// The records that hold segment summaries. The reader would follow a loop among them for ever.
fn summary_blocks(bytes: &[u8]) -> Result<Vec<usize>, EphemerisError> {
    if !bytes.starts_with(b"DAF/SPK") && !bytes.starts_with(b"NAIF/DAF") {
        return Err(damaged("it does not begin with DAF/SPK"));
    }
    if bytes.get(88..96) == Some(b"BIG-IEEE") {
        return Err(damaged("it is big-endian; convert it with NAIF's `bingo`"));
    }
    let cut_short = || damaged("it is cut short");
    let first = bytes
        .get(76..)
        .and_then(<[u8]>::first_chunk)
        .ok_or_else(cut_short)?;
    let (mut blocks, mut next) = (Vec::new(), u32::from_le_bytes(*first) as usize);
    while next != 0 {
        if blocks.contains(&next) || blocks.len() > 10_000 {
            return Err(damaged("its list of segments does not end"));
        }
        blocks.push(next);
        let record = bytes
            .chunks_exact(RECORD_BYTES)
            .nth(next - 1)
            .and_then(<[u8]>::first_chunk);
        next = f64::from_le_bytes(*record.ok_or_else(cut_short)?) as usize;
    }
    Ok(blocks)
}

fn damaged(cause: impl fmt::Display) -> EphemerisError {
    EphemerisError::Damaged(cause.to_string())
}

fn date(tdb_s: f64) -> String {
    // TT's calendar labels these seconds exactly as TDB's would.
    (Epoch::J2000 + tdb_s.clamp(-1e12, 1e12)).format_in(Scale::Tt, 0)
}
