//! Objects that were made for one frame, because their descriptor had a chain that we do not know.
//!
//! No later request can name such an object, so what was built on it could never be found again.

use hashbrown::HashMap;

use crate::device::{Object, ObjectKind};
use crate::webgpu::bc_stype;

/// How often one kind of object was made anew.
#[derive(Clone)]
#[allow(dead_code)]
pub(crate) struct UnknownChain {
    pub kind: ObjectKind,
    /// The tag and the label of the latest.
    pub stype: bc_stype,
    pub label: String,
    pub objects: u64,
    pub frames: u64,
    pub last_frame: u64,
}

#[derive(Default)]
pub(super) struct Uncached {
    /// Each with the last frame that requested it.
    objects: HashMap<Object, u64>,
    pub kinds: Vec<UnknownChain>,
}

impl Uncached {
    pub fn add(&mut self, object: &Object, stype: bc_stype, label: &str, frame: u64) {
        self.objects.insert(object.clone(), frame);
        let kind = object.kind();
        let before =
            self.kinds.iter().position(|it| it.kind == kind).map(|at| self.kinds.remove(at));
        let (objects, frames) =
            before.map_or((0, 1), |it| (it.objects, it.frames + u64::from(it.last_frame != frame)));
        let label = label.into();
        self.kinds.push(UnknownChain {
            kind,
            stype,
            label,
            objects: objects + 1,
            frames,
            last_frame: frame,
        });
    }

    /// Takes out those that no frame after `frame` has requested.
    pub fn take_until(&mut self, frame: u64) -> Vec<Object> {
        self.objects.extract_if(|_, last| *last <= frame).map(|(object, _)| object).collect()
    }
}
