//! Cached shader modules, layouts, pipelines and samplers.

mod layouts;
mod modules;
mod pipelines;
mod samplers;
mod store;
mod uncached;

use std::sync::Arc;

use hashbrown::HashSet;
use parking_lot::Mutex;

use self::layouts::PipelineGroup;
use self::store::Store;
pub(crate) use self::store::{Form, ObjectCounters};
pub(crate) use self::uncached::UnknownChain;
use self::uncached::{Request, Uncached};
use crate::base::{Result, Settings, error, fail};
use crate::device::{Detail, Device, Object, ObjectKind, Raw};
use crate::frames::Clock;
use crate::webgpu::bc_stype;

/// A store for each kind. Every method may be called from any thread at any time.
pub(crate) struct Objects {
    device: Arc<Device>,
    samplers: Store,
    shader_modules: Store,
    bind_group_layouts: Store,
    pipeline_layouts: Store,
    render_pipelines: Store,
    compute_pipelines: Store,
    pipeline_groups: Store,
    uncached: Mutex<Uncached>,
    clock: Arc<Clock>,
}

impl Objects {
    pub fn new(device: Arc<Device>, clock: &Arc<Clock>, settings: &Settings) -> Self {
        let store = |kind, budget| Store::new(kind, budget, clock, settings);
        // Enough for all the pipelines that can be cached, since a layout must last with its own.
        let groups_of_pipelines =
            settings.max_pipelines.saturating_mul(2).saturating_mul(device.limits.max_bind_groups);
        Self {
            device,
            samplers: store(ObjectKind::Sampler, settings.max_samplers),
            shader_modules: store(ObjectKind::ShaderModule, settings.max_shader_modules),
            bind_group_layouts: store(ObjectKind::BindGroupLayout, settings.max_layouts),
            pipeline_layouts: store(ObjectKind::PipelineLayout, settings.max_layouts),
            render_pipelines: store(ObjectKind::RenderPipeline, settings.max_pipelines),
            compute_pipelines: store(ObjectKind::ComputePipeline, settings.max_pipelines),
            pipeline_groups: store(ObjectKind::BindGroupLayout, groups_of_pipelines),
            uncached: Mutex::default(),
            clock: clock.clone(),
        }
    }

    /// The stores of objects made from descriptors. Each uses only objects of those before it.
    fn stores(&self) -> [&Store; 6] {
        [
            &self.samplers,
            &self.shader_modules,
            &self.bind_group_layouts,
            &self.pipeline_layouts,
            &self.render_pipelines,
            &self.compute_pipelines,
        ]
    }

    fn store_of<F: Form>(&self) -> &Store {
        match F::KIND {
            ObjectKind::BindGroupLayout => &self.bind_group_layouts,
            ObjectKind::PipelineLayout => &self.pipeline_layouts,
            ObjectKind::ShaderModule => &self.shader_modules,
            ObjectKind::RenderPipeline => &self.render_pipelines,
            ObjectKind::ComputePipeline => &self.compute_pipelines,
            ObjectKind::Sampler => &self.samplers,
            _ => unreachable!("no other kind has a form"),
        }
    }

    /// The object of this form, made if need be. Only the first request's label reaches it.
    pub fn get<F: Form>(&self, label: &str, form: &F) -> Result<Object> {
        self.store_of::<F>().get(&self.device, label, form)
    }

    /// For a descriptor that says more than its `form`, in a chain tagged `stype`: keeps what
    /// `create` makes for this frame.
    pub fn add_uncached<F: Form>(
        &self,
        label: &str,
        form: &F,
        stype: bc_stype,
        create: impl FnOnce() -> Result<Object>,
    ) -> Result<Object> {
        let object = self.store_of::<F>().add_uncached(&self.device, form, create)?;
        let request = Request { stype, label: label.into(), frame: self.clock.frame() };
        self.uncached.lock().objects.insert(object.clone(), request);
        Ok(object)
    }

    /// Drops all that is built on the objects that were made for the frame which is ending, unless
    /// the engine has a handle for one. Returns every address that this concerns.
    pub fn forget_uncached(&self) -> HashSet<Raw> {
        // Where an equal descriptor gives the same object, the next frame may still find it all.
        let grace = u64::from(self.device.limits.shares_objects);
        let ended = self
            .clock
            .frame()
            .checked_sub(grace)
            .map(|frame| self.uncached.lock().take_until(frame));
        let mut gone: HashSet<_> = ended.iter().flatten().map(Object::raw).collect();
        if !gone.is_empty() {
            if self.device.limits.shares_objects {
                self.stores().iter().for_each(|store| store.exclude_cached(&mut gone));
            }
            self.forget_built_on(&mut gone);
        }
        gone
    }

    /// The kinds of object that were made anew for a chain that we do not know.
    pub fn unknown_chains(&self) -> Vec<UnknownChain> {
        self.uncached.lock().kinds.clone()
    }

    /// The layout of a group of a pipeline that the cache holds.
    pub fn pipeline_group_layout(&self, pipeline: Raw, group: u32) -> Result<Object> {
        let pipeline = self.device.find(pipeline).ok_or_else(|| {
            let address = pipeline.as_ptr();
            error!(BC_ERROR_NOT_FOUND, "the cache holds no pipeline at {address:p}")
        })?;
        self.pipeline_groups.get(&self.device, "", &PipelineGroup { pipeline, group })
    }

    /// Drops an object and all that is built on it. Returns every address that this concerns.
    pub fn forget(&self, object: Raw) -> HashSet<Raw> {
        let mut gone = HashSet::from_iter([object]);
        // Most calls are for buffers and views, which no store has to be searched for.
        let is_stored = |held: Object| self.stores().iter().any(|store| store.kind == held.kind());
        if self.device.find(object).is_some_and(is_stored) {
            self.forget_built_on(&mut gone);
        }
        gone
    }

    /// Drops the entries that are or use one of `gone`, and so on, and adds their objects to it.
    fn forget_built_on(&self, gone: &mut HashSet<Raw>) {
        for store in self.stores() {
            let forgotten = store.forget(gone);
            gone.extend(forgotten.iter().map(Object::raw));
        }
        // A layout that was made from entries is shared, and outlives a pipeline that had it.
        let layouts = self.pipeline_groups.forget(gone);
        let derived = layouts.iter().filter(|it| matches!(it.detail(), Detail::DerivedLayout));
        gone.extend(derived.map(Object::raw));
    }

    /// The cached objects that are or use this one, in words.
    pub fn holders(&self, object: Raw) -> Vec<String> {
        self.stores().iter().flat_map(|store| store.holders(object)).collect()
    }

    /// Brings each store down to its budget.
    pub fn evict(&self) {
        let mut evicted = HashSet::new();
        for store in self.stores() {
            let addresses = store.evict();
            if matches!(store.kind, ObjectKind::RenderPipeline | ObjectKind::ComputePipeline) {
                evicted.extend(addresses);
            }
        }
        // Their groups' layouts would keep evicted pipelines alive.
        if !evicted.is_empty() {
            self.pipeline_groups.forget(&evicted);
        }
        self.pipeline_groups.evict();
    }

    pub fn counters(&self, kind: ObjectKind) -> Result<ObjectCounters> {
        match self.stores().iter().find(|store| store.kind == kind) {
            Some(store) => Ok(store.counters()),
            None => fail!(BC_ERROR_WRONG_KIND, "no {} is cached by descriptor", kind.name()),
        }
    }

    /// About how many bytes of host memory this room takes.
    pub fn memory(&self) -> usize {
        let stores = self.stores().into_iter().chain([&self.pipeline_groups]);
        stores.map(|store| store.counters().memory as usize).sum()
    }
}
