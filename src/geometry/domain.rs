//! A domain as a list of patches.

use std::sync::Arc;

use super::{Patch, hull_of};
use crate::enclose::Interval;
use crate::{Error, ErrorKind, Result};

/// A domain in space. Clones share their patches.
#[derive(Clone, Debug)]
pub struct Geometry {
    patches: Arc<[Patch]>,
}

impl Geometry {
    /// The domain made of `patches`. More than one patch is [`ErrorKind::Unsupported`].
    pub fn new(patches: Vec<Patch>) -> Result<Self> {
        match patches.len() {
            0 => Err(Error::invalid("the geometry has no patch")),
            1 => Ok(Self { patches: patches.into() }),
            count => Err(Error::new(
                ErrorKind::Unsupported,
                format!("the geometry has {count} patches, but only a single patch is supported"),
            )),
        }
    }

    /// A box with one corner at the origin and the given side lengths.
    pub fn cuboid(sides: &[f64]) -> Result<Self> {
        Patch::cuboid(sides).map(Self::from)
    }

    /// The number of space dimensions.
    pub fn dimension(&self) -> usize {
        self.patches[0].dimension()
    }

    /// The patches, in the order given.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// A box that is sure to hold the domain; see [`Patch::bounding_box`].
    pub fn bounding_box(&self) -> [Interval; 3] {
        std::array::from_fn(|i| {
            let sides = self.patches.iter().map(|patch| patch.bounding_box()[i]);
            hull_of(sides.flat_map(|side| [side.lo, side.hi]))
        })
    }

    /// The first patch that holds `position`, and the parameters there; see [`Patch::locate`].
    pub fn locate(&self, position: [f64; 3]) -> Option<(usize, [f64; 3])> {
        let mut patches = self.patches.iter().enumerate();
        patches.find_map(|(index, patch)| Some((index, patch.locate(position)?)))
    }
}

impl From<Patch> for Geometry {
    fn from(patch: Patch) -> Self {
        Self { patches: Arc::new([patch]) }
    }
}
