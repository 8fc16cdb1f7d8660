//! The words that choose a family.

use halokeep_astro::cr3bp::LibrationPoint;

/// Declares an enum that is written and read as a word, in either case.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident, $key:literal { $($(#[$more:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum $type {
            $($(#[$more])* $variant),+
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $word),+ })
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::OrbitError;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                $(if word.trim().eq_ignore_ascii_case($word) {
                    return Ok(Self::$variant);
                })+
                Err($crate::OrbitError::invalid($key, word, [$($word),+].join(" or ")))
            }
        }
    };
}
pub(crate) use named;

named! {
    /// A collinear libration point beside the smaller primary.
    #[non_exhaustive]
    Point, "point" {
        /// Between the primaries.
        L1 = "L1",
        /// Beyond the smaller primary.
        #[default]
        L2 = "L2",
    }
}

impl From<Point> for LibrationPoint {
    fn from(point: Point) -> Self {
        match point {
            Point::L1 => Self::L1,
            Point::L2 => Self::L2,
        }
    }
}

named! {
    /// A family's shape.
    #[non_exhaustive]
    Kind, "kind" {
        /// Out of the plane, from the halo bifurcation through the near-rectilinear orbits.
        #[default]
        Halo = "halo",
        /// In the primaries' plane.
        Lyapunov = "lyapunov",
        /// Figures of eight, which grow from an oscillation along z.
        Vertical = "vertical",
        /// Distant retrograde orbits, in the plane around the smaller primary. They belong to no point.
        Dro = "dro",
        /// Two lobes either side of the smaller primary, which branch from the L2 halos whatever the point.
        Butterfly = "butterfly",
    }
}

named! {
    /// The side of the primaries' plane on which a halo or a butterfly has its apolunes.
    Branch, "branch" {
        /// z > 0.
        North = "north",
        /// z < 0.
        #[default]
        South = "south",
    }
}

impl Branch {
    /// The sign of z.
    pub(super) fn sign(self) -> f64 {
        if self == Self::North { 1.0 } else { -1.0 }
    }
}
