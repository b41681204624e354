//! The names of the parameter box's sides.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A side of the parameter box. The order is that of GeoPDEs' and G+Smo's sides 1 to 6.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// The first parameter is 0.
    Left,
    /// The first parameter is 1.
    Right,
    /// The second parameter is 0.
    Bottom,
    /// The second parameter is 1.
    Top,
    /// The third parameter is 0.
    Front,
    /// The third parameter is 1.
    Back,
}

impl Side {
    const ALL: [Self; 6] =
        [Self::Left, Self::Right, Self::Bottom, Self::Top, Self::Front, Self::Back];

    /// The `2 * dimension` sides of a box, in order.
    pub fn all(dimension: usize) -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().take(2 * dimension)
    }

    /// The axis, from 0, whose parameter is constant on this side.
    pub fn axis(self) -> usize {
        self as usize / 2
    }

    /// Whether that parameter is 1.
    pub fn is_upper(self) -> bool {
        self as usize % 2 == 1
    }

    /// The name in problem files.
    pub fn name(self) -> &'static str {
        ["left", "right", "bottom", "top", "front", "back"][self as usize]
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl FromStr for Side {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all(3).find(|side| side.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::invalid(format!("\"{name}\" is not a side; the sides are {names}"))
        })
    }
}
