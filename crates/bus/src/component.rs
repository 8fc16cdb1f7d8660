use core::fmt;

/// The name of a part: `wheel-x`, `star-tracker-1` or `clock`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Component {
    kind: &'static str,
    label: Label,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Label {
    None,
    Axis(usize),
    Index(usize),
}

impl Component {
    /// The only part of its kind.
    pub const fn only(kind: &'static str) -> Self {
        Self {
            kind,
            label: Label::None,
        }
    }

    /// The part on body axis 0, 1 or 2, printed as x, y or z.
    pub const fn on_axis(kind: &'static str, axis: usize) -> Self {
        Self {
            kind,
            label: Label::Axis(axis),
        }
    }

    /// The part at `index` in its list, printed as `index + 1`.
    pub const fn at_index(kind: &'static str, index: usize) -> Self {
        Self {
            kind,
            label: Label::Index(index),
        }
    }

    /// Such as `wheel`.
    pub const fn kind(&self) -> &'static str {
        self.kind
    }

    /// Its axis or its place in its list, from 0.
    pub const fn index(&self) -> usize {
        match self.label {
            Label::None => 0,
            Label::Axis(index) | Label::Index(index) => index,
        }
    }
}

impl fmt::Display for Component {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.label {
            Label::None => out.write_str(self.kind),
            Label::Axis(axis) => write!(out, "{}-{}", self.kind, ["x", "y", "z"][axis.min(2)]),
            Label::Index(index) => write!(out, "{}-{}", self.kind, index + 1),
        }
    }
}
