//! Names: what joins the engine's data to the variables of every program.

use std::sync::atomic::AtomicBool;

use hashbrown::HashMap;

use super::plan::uniform_size;
use super::reuse::bc_reuse;
use super::values::Values;
use crate::base::{Handle, Kind};
use crate::reflect::Variable;
use crate::webgpu::BindingType;

pub(super) struct Name {
    pub spelling: String,
    pub reuse: bc_reuse,
    /// The program that it was first asked of.
    pub origin: Handle,
    /// All that the source of that program calls the variable.
    pub synonyms: Vec<String>,
    pub values: Values,
    pub takes: Takes,
    /// Whether a bundle may have a copy of its bytes, as it has of immediates.
    pub is_baked: AtomicBool,
}

/// One kind of value that a variable takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fit {
    Bytes(u32),
    /// One element of a read-only array of run-time length, if the name has one for each object.
    Element(u32),
    /// `Kind::Buffer` stands for ranges and allocations too.
    Resource(Kind),
    /// A ready group of this layout.
    Group(Handle),
}

/// What one program or pipeline takes, from the name at each index.
pub(super) type Fits = Vec<(u32, Fit)>;

/// What the variables that a name feeds take, each with the number of its takers. If the last of
/// them goes this stays, so that an engine can go on providing while a variable is commented out.
#[derive(Default)]
pub(super) struct Takes {
    counts: HashMap<Fit, usize>,
    total: usize,
}

impl Fit {
    /// What a variable takes by its declaration.
    pub fn of(variable: &Variable) -> impl Iterator<Item = Self> {
        let kind = variable.ty.map(|ty| match ty {
            _ if variable.array_size.is_some() => Kind::TextureTable,
            BindingType::Buffer { .. } => Kind::Buffer,
            BindingType::Sampler(_) => Kind::Sampler,
            BindingType::Texture { .. } | BindingType::StorageTexture { .. } => Kind::TextureView,
        });
        let immediate = variable.data.as_ref().filter(|_| variable.address.is_none());
        let size = variable.ty.and_then(uniform_size).or(immediate.map(|data| data.size));
        let bytes = size.map(Self::Bytes).or(variable.element_stride().map(Self::Element));
        kind.map(Self::Resource).into_iter().chain(bytes)
    }
}

impl Takes {
    #[inline]
    pub fn has(&self, fit: Fit) -> bool {
        self.counts.contains_key(&fit)
    }

    pub fn sizes(&self, with_elements: bool) -> impl Iterator<Item = u32> {
        self.counts.keys().filter_map(move |fit| match *fit {
            Fit::Bytes(size) => Some(size),
            Fit::Element(size) if with_elements => Some(size),
            _ => None,
        })
    }

    pub fn layouts(&self) -> impl Iterator<Item = Handle> {
        self.counts
            .keys()
            .filter_map(|fit| if let Fit::Group(layout) = *fit { Some(layout) } else { None })
    }

    /// One kind of resource that it takes.
    pub fn kind(&self) -> Option<Kind> {
        let kinds = [Kind::Buffer, Kind::TextureView, Kind::Sampler, Kind::TextureTable];
        kinds.into_iter().find(|&kind| self.has(Fit::Resource(kind)))
    }

    pub fn add(&mut self, fit: Fit) {
        if self.total == 0 {
            self.counts.clear();
        }
        *self.counts.entry(fit).or_default() += 1;
        self.total += 1;
    }

    /// Takes back all that one program or pipeline has added.
    pub fn remove(&mut self, fits: impl ExactSizeIterator<Item = Fit>) {
        self.total -= fits.len();
        for fit in fits.filter(|_| self.total > 0) {
            let count = self.counts.get_mut(&fit).expect("it was added");
            *count -= 1;
            if *count == 0 {
                self.counts.remove(&fit);
            }
        }
    }
}
