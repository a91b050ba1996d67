//! Owned references to WebGPU objects.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Weak};

use crate::base::{Result, ensure, fail};
use crate::webgpu::{Offers, Raw, TextureForm, ViewForm, bc_buffer_usage};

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
    /// The addresses of what a kept group holds, only to be compared.
    BindGroup(Box<[Raw]>),
    /// A bind group layout, with the numbers of the bindings whose buffers shaders can write to.
    Layout(Box<[u32]>),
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

/// Finds an [`Object`] again without keeping it alive.
pub(super) struct WeakObject(Weak<Shared>);

/// The device, as its objects see it.
pub(super) trait Holder: Send + Sync {
    fn offers(&self) -> &Offers;
    /// The last clone of an object has gone.
    fn let_go(&self, kind: ObjectKind, raw: Raw);
}

struct Shared {
    raw: Raw,
    kind: ObjectKind,
    detail: Detail,
    last_described_use: AtomicU64,
    handle_count: AtomicU32,
    device: Arc<dyn Holder>,
}

impl Object {
    /// What the clones of one object share.
    pub(super) const BYTES: usize = size_of::<Shared>();

    pub(super) fn new(raw: Raw, kind: ObjectKind, detail: Detail, device: Arc<dyn Holder>) -> Self {
        let (last_described_use, handle_count) = (0.into(), 0.into());
        Self(Arc::new(Shared { raw, kind, detail, last_described_use, handle_count, device }))
    }

    pub(super) fn downgrade(&self) -> WeakObject {
        WeakObject(Arc::downgrade(&self.0))
    }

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

    pub(super) fn device(&self) -> &dyn Holder {
        &*self.0.device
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

impl WeakObject {
    pub fn upgrade(&self) -> Option<Object> {
        self.0.upgrade().map(Object)
    }

    pub fn is_gone(&self) -> bool {
        self.0.strong_count() == 0
    }
}

impl Drop for Shared {
    fn drop(&mut self) {
        self.device.let_go(self.kind, self.raw);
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
