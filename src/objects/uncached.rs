//! Objects that were made for one frame, because their descriptor had a chain that we do not know.
//!
//! No later request can name such an object, so what was built on it could never be found again.

use hashbrown::HashMap;

use crate::device::{Object, ObjectKind};
use crate::webgpu::bc_stype;

/// A request for such an object.
#[derive(Clone)]
pub(crate) struct Request {
    pub stype: bc_stype,
    pub label: String,
    pub frame: u64,
}

/// How often objects of one kind were made and let go again.
#[derive(Clone)]
pub(crate) struct UnknownChain {
    pub kind: ObjectKind,
    pub latest: Request,
    pub objects: u64,
    pub frames: u64,
}

#[derive(Default)]
pub(super) struct Uncached {
    /// Each with its last request.
    pub objects: HashMap<Object, Request>,
    pub kinds: Vec<UnknownChain>,
}

impl Uncached {
    /// Takes out those that no frame after `frame` has requested, and returns the ones that the
    /// engine has no handle for.
    pub fn take_until(&mut self, frame: u64) -> Vec<Object> {
        let mut unkept = Vec::new();
        for (object, latest) in self.objects.extract_if(|_, request| request.frame <= frame) {
            if object.has_handle() {
                continue;
            }
            let kind = object.kind();
            match self.kinds.iter_mut().find(|it| it.kind == kind) {
                Some(known) => {
                    known.frames += u64::from(known.latest.frame != latest.frame);
                    (known.objects, known.latest) = (known.objects + 1, latest);
                }
                None => self.kinds.push(UnknownChain { kind, latest, objects: 1, frames: 1 }),
            }
            unkept.push(object);
        }
        unkept
    }
}
