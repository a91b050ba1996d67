//! Owned references to WebGPU objects.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use super::Device;
use crate::base::{Result, ensure, fail};
use crate::webgpu::{Raw, TextureForm, ViewForm, bc_buffer_usage};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ObjectKind {
    Buffer,
    Texture,
    TextureView,
    Sampler,
    BindGroup,
    BindGroupLayout,
    PipelineLayout,
    ShaderModule,
    RenderPipeline,
    ComputePipeline,
    RenderBundle,
}

impl ObjectKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Buffer => "buffer",
            Self::Texture => "texture",
            Self::TextureView => "texture view",
            Self::Sampler => "sampler",
            Self::BindGroup => "bind group",
            Self::BindGroupLayout => "bind group layout",
            Self::PipelineLayout => "pipeline layout",
            Self::ShaderModule => "shader module",
            Self::RenderPipeline => "render pipeline",
            Self::ComputePipeline => "compute pipeline",
            Self::RenderBundle => "render bundle",
        }
    }
}

/// What is known of an object beyond its kind. WebGPU tells little, so this is mostly what the
/// cache remembers of objects that it made.
pub(crate) enum Detail {
    None,
    Buffer {
        size: u64,
        usage: bc_buffer_usage,
    },
    Texture(Box<TextureForm>),
    TextureView {
        texture: Object,
        view: Box<ViewForm>,
    },
    /// A bind group layout that a pipeline gave, and that nothing else has.
    DerivedLayout,
    /// The layout of each group; `None` is an unused group.
    PipelineLayout(Box<[Option<Object>]>),
    /// A `layout` of `None` was derived from the shaders.
    Pipeline {
        layout: Option<Object>,
        /// Whether one of its vertex buffers does.
        steps_by_instance: bool,
    },
}

/// Keeps a WebGPU object alive, so its address cannot be reused. Clones share one reference of the
/// device, and two `Object`s are equal when their addresses are.
#[derive(Clone)]
pub(crate) struct Object(Arc<Shared>);

pub(super) struct Shared {
    raw: Raw,
    kind: ObjectKind,
    detail: Detail,
    last_described_use: AtomicU64,
    handle_count: AtomicU32,
    device: Arc<Device>,
}

impl Object {
    pub fn raw(&self) -> Raw {
        self.0.raw
    }

    pub fn kind(&self) -> ObjectKind {
        self.0.kind
    }

    pub fn expect_kind(&self, kind: ObjectKind) -> Result {
        let (expected, found) = (kind.name(), self.kind().name());
        ensure!(self.kind() == kind, BC_ERROR_WRONG_KIND, "expected a {expected}, got a {found}");
        Ok(())
    }

    pub(super) fn device(&self) -> &Device {
        &self.0.device
    }

    pub fn detail(&self) -> &Detail {
        &self.0.detail
    }

    /// The last frame in which a group that named it in a descriptor, and is now gone, was used.
    pub fn last_described_use(&self) -> &AtomicU64 {
        &self.0.last_described_use
    }

    /// How many of the cache's handles stand for it.
    pub fn handle_count(&self) -> &AtomicU32 {
        &self.0.handle_count
    }

    pub fn has_handle(&self) -> bool {
        self.0.handle_count.load(Relaxed) > 0
    }

    /// Whether nothing else in the cache holds it.
    pub fn is_last(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    /// The size and usage of a buffer; zeros for any other kind.
    pub fn size_and_usage(&self) -> (u64, bc_buffer_usage) {
        match *self.detail() {
            Detail::Buffer { size, usage } => (size, usage),
            _ => (0, 0),
        }
    }

    /// The descriptor of a texture that the cache made.
    pub fn texture_form(&self) -> Result<&TextureForm> {
        match self.detail() {
            Detail::Texture(form) => Ok(form),
            _ => fail!(BC_ERROR_WRONG_KIND, "expected a texture made by this cache, got {self:?}"),
        }
    }

    /// The texture and subresource behind a view, if the cache made it.
    pub fn viewed(&self) -> Option<(&Object, &ViewForm)> {
        match self.detail() {
            Detail::TextureView { texture, view } => Some((texture, view)),
            _ => None,
        }
    }
}

impl Device {
    /// The object at this address, if the cache holds it.
    pub fn find(&self, raw: Raw) -> Option<Object> {
        self.objects.lock().get(&raw)?.upgrade().map(Object)
    }

    /// Takes a reference to an object that someone else holds.
    pub fn hold(self: &Arc<Self>, kind: ObjectKind, raw: Raw) -> Result<Object> {
        if let Some(object) = self.find(raw) {
            return object.expect_kind(kind).map(|()| object);
        }
        let detail = match kind {
            ObjectKind::Buffer => {
                let (size, usage) = self.backend.buffer_size_and_usage(raw)?;
                Detail::Buffer { size, usage }
            }
            _ => Detail::None,
        };
        self.backend.add_ref(kind, raw)?;
        Ok(self.own(kind, raw, detail))
    }

    /// Takes over a reference that the backend has just returned.
    pub fn own(self: &Arc<Self>, kind: ObjectKind, raw: Raw, detail: Detail) -> Object {
        let mut objects = self.objects.lock();
        // Dawn answers equal descriptors with one object, so this may be one that we hold.
        if let Some(held) = objects.get(&raw).and_then(|held| held.upgrade()) {
            drop(objects);
            self.backend.release(kind, raw);
            return Object(held);
        }
        let (last_described_use, handle_count, device) = (0.into(), 0.into(), self.clone());
        let shared =
            Arc::new(Shared { raw, kind, detail, last_described_use, handle_count, device });
        objects.insert(raw, Arc::downgrade(&shared));
        Object(shared)
    }

    /// About how many bytes the held objects take on our side.
    pub fn memory(&self) -> usize {
        // Two counts in the `Arc`, and a key and a value in a B-tree node that is half full.
        self.objects.lock().len() * (size_of::<Shared>() + 6 * size_of::<usize>())
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        let mut objects = self.device.objects.lock();
        // Another thread may have held the address anew since our count reached zero.
        if objects.get(&self.raw).is_some_and(|held| held.strong_count() == 0) {
            objects.remove(&self.raw);
        }
        drop(objects);
        self.device.backend.release(self.kind, self.raw);
    }
}

impl PartialEq for Object {
    fn eq(&self, other: &Self) -> bool {
        self.raw() == other.raw()
    }
}

impl Eq for Object {}

impl Hash for Object {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.raw().hash(state);
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {:p}", self.kind().name(), self.raw().as_ptr())
    }
}
