//! What differs between the releases of wgpu-native, each on its real library. The libraries with
//! which only handles work are in `tests/generations`.

use std::cell::{Cell, RefCell};
use std::ffi::{CStr, c_char};
use std::ptr;

use crate::abi::c::*;

use crate::abi::descriptors::*;
use crate::abi::support::generations::{RELEASES, device_info};
use crate::abi::support::*;

fn has_tables(release: &str) -> bool {
    matches!(release, "24" | "29")
}

#[test]
fn the_device_info_tells_the_generation_and_what_it_offers() {
    for release in RELEASES {
        let rig = Rig::on_release(release, &[]);
        let info = device_info(rig.cache);
        let always = BC_CAPABILITY_CREATION | BC_CAPABILITY_READ_BACK | BC_CAPABILITY_GLSL;
        let tables = if has_tables(release) { BC_CAPABILITY_TEXTURE_TABLES } else { 0 };
        assert_eq!(info.capabilities, always | tables);
        assert_eq!(info.max_texture_table > 0, has_tables(release));
        let generation = if release == "29" { BC_GENERATION_STABLE } else { BC_GENERATION_2025 };
        assert_eq!(info.generation, generation);
        ok(unsafe { bc_check_generation(rig.cache, generation) });
        let other = unsafe { bc_check_generation(rig.cache, BC_GENERATION_2024) };
        assert_refused(other, BC_ERROR_INCOMPATIBLE, "different generations");
    }
    assert_eq!(device_info(Rig::noop(bc_config::default()).cache).generation, BC_GENERATION_STABLE);
}

#[test]
fn an_object_that_is_requested_both_ways_is_one_object() {
    for release in RELEASES {
        let rig = &Rig::on_release(release, &[]);
        let mut image = bc_bind_group_layout_entry {
            binding: 1,
            visibility: BC_SHADER_STAGE_FRAGMENT,
            ..Default::default()
        };
        image.storage_texture.access = BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY;
        image.storage_texture.format = BC_TEXTURE_FORMAT_RGBA16_FLOAT;
        let entries = [entry::uniform(0), image];
        let layout = ok(request_layout(rig, &entries));
        let handle = rig.layout(&entries);
        assert_eq!(layout, unsafe { bc_layout_object(rig.cache, handle) });
        let groups = ok(request_pipeline_layout(rig, &[layout]));
        assert_eq!(groups, rig.pipeline_layout(&[handle]));
        let render = Render::new(ok(request_module(rig, SHADER)), groups).changed(|it| {
            let mut second = it.buffers[0].clone();
            (second.0.step_mode, second.1[0].shader_location) = (BC_VERTEX_STEP_MODE_INSTANCE, 1);
            it.buffers.push(second);
        });
        let stable = render.with_descriptor(|it| unsafe { bc_get_render_pipeline(rig.cache, it) });
        assert_eq!(ok(render.request(rig)), stable);
    }
}

#[test]
fn a_format_beyond_those_of_2025_is_not_taken_for_a_stable_one() {
    let rig = &Rig::on_release("27", &[]);
    let render = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut()).changed(|it| {
        (it.buffers, it.depth, it.targets[0].0.format) = (vec![], None, 96);
    });
    let raw = render
        .with_descriptor(|it| unsafe { crate::ffi::bc_request_render_pipeline(rig.cache, it) });
    assert_refused(raw, BC_ERROR_INVALID_ARGUMENT, "to 95, got 96");
}

#[test]
fn push_constants_are_keyed_and_immediates_need_a_newer_library() {
    #[repr(C)]
    struct Extras(bc_chained_struct, usize, *const Range);
    #[repr(C)]
    struct Range(bc_shader_stage, u32, u32);
    const PUSH_CONSTANTS: u32 = 0x30001;
    let device =
        Native::of(NativeLibrary::release("27"), |features, _, _| features.push(PUSH_CONSTANTS));
    let rig = &Rig::on_native(device, bc_config::default());
    let request = |stages, end| {
        let chain = bc_chained_struct { next: ptr::null(), stype: 0x30003 };
        let range = Range(stages, 0, end);
        let extras = Extras(chain, 1, &range);
        let descriptor = bc_pipeline_layout_descriptor {
            next_in_chain: (&raw const extras).cast(),
            ..Default::default()
        };
        unsafe { bc_request_pipeline_layout(rig.cache, &descriptor) }
    };
    let layout = ok(request(BC_SHADER_STAGE_COMPUTE, 16));
    assert_eq!(request(BC_SHADER_STAGE_COMPUTE, 16), layout);
    assert_ne!(ok(request(BC_SHADER_STAGE_COMPUTE, 32)), layout);
    assert_refused(request(8, 16), BC_ERROR_INVALID_ARGUMENT, "stage");
    let wgsl =
        "var<push_constant> pushed: vec4f; @compute @workgroup_size(1) fn cs() { _ = pushed; }";
    ok(request_compute(rig, rig.module(wgsl), |it| it.layout = layout));

    let descriptor = bc_pipeline_layout_descriptor { immediate_size: 16, ..Default::default() };
    let immediates = unsafe { bc_get_pipeline_layout(rig.cache, &descriptor) };
    assert_refused(immediates, BC_ERROR_UNSUPPORTED, "newer library");
}

/// The colour in slot 1 of a new table, if the device has tables.
fn draw_from_table(rig: &Rig) -> Option<Rgba> {
    let table = unsafe { bc_create_texture_table(rig.cache, ptr::null()) };
    if table == 0 {
        return None;
    }
    let (mut index, mut capacity, mut layout) = (0, 0, ptr::null_mut());
    for color in [RED, GREEN] {
        ok(unsafe { bc_texture_table_add(rig.cache, table, rig.texture(color), &mut index) });
    }
    let group = ok(unsafe { bc_texture_table_group(rig.cache, table, &mut capacity, &mut layout) });
    let layout = ok(unsafe { bc_import_layout(rig.cache, layout, [0].as_ptr(), 1) });
    let wgsl = format!(
        "{COVER} @group(0) @binding(0) var all: binding_array<texture_2d<f32>>;
        @fragment fn fs() -> @location(0) vec4f {{ return textureLoad(all[{index}], vec2(0), 0); }}"
    );
    let strip = rig.strip(1);
    strip.set_pipeline(rig.pipeline(&wgsl, &[layout]));
    strip.set_group(0, group, &[]);
    strip.paint(0);
    Some(strip.finish()[0])
}

#[test]
fn texture_tables_work_wherever_the_library_can_do_them() {
    for release in RELEASES {
        let drawn = draw_from_table(&Rig::on_release(release, &[]));
        assert_eq!(drawn, has_tables(release).then_some(GREEN));
    }
    let rig = Rig::on_release("27", &[]);
    let table = unsafe { bc_create_texture_table(rig.cache, ptr::null()) };
    assert_refused(table, BC_ERROR_UNSUPPORTED, "25 and 27");
}

/// The current wgpu-native, made to look like another build of 29. No binary of 29.0.0.0 is on PyPI.
mod disguise {
    use super::*;

    thread_local! {
        pub static VERSION: Cell<u32> = const { Cell::new(0) };
        /// Whether it reads chains and writes limits as the `wgpu.h` of 29.0.0.0 has them.
        pub static IS_EARLY: Cell<bool> = const { Cell::new(false) };
        pub static HIDDEN: RefCell<Vec<&'static str>> = const { RefCell::new(Vec::new()) };
    }

    fn real() -> Engine {
        NativeLibrary::release("29").engine(ptr::null_mut())
    }

    /// Gives the chain with the `early` tag the current one, and any other a tag that means nothing.
    unsafe fn with_tags(
        chains: impl Iterator<Item = *const bc_chained_struct>,
        (early, current): (u32, u32),
        call: impl FnOnce() -> Ptr,
    ) -> Ptr {
        let chains = chains.filter(|it| !it.is_null());
        let tags: Vec<_> = chains.map(|it| unsafe { (it.cast_mut(), (*it).stype) }).collect();
        for &(chain, tag) in &tags {
            unsafe { (*chain).stype = if tag == early { current } else { unknown_link().stype } };
        }
        let made = call();
        tags.iter().for_each(|&(chain, tag)| unsafe { (*chain).stype = tag });
        made
    }

    unsafe extern "C" fn create_layout(device: Ptr, it: &bc_bind_group_layout_descriptor) -> Ptr {
        unsafe {
            let chains =
                webgpu::read_array(it.entries, it.entry_count).iter().map(|it| it.next_in_chain);
            with_tags(
                chains,
                (0x30008, 0x30006),
                || wgpu!(real(), wgpuDeviceCreateBindGroupLayout(device, it) -> Ptr),
            )
        }
    }

    unsafe extern "C" fn create_group(device: Ptr, it: &bc_bind_group_descriptor) -> Ptr {
        unsafe {
            let chains =
                webgpu::read_array(it.entries, it.entry_count).iter().map(|it| it.next_in_chain);
            with_tags(
                chains,
                (0x30007, 0x30005),
                || wgpu!(real(), wgpuDeviceCreateBindGroup(device, it) -> Ptr),
            )
        }
    }

    unsafe extern "C" fn get_limits(device: Ptr, limits: *mut webgpu::Limits) -> u32 {
        unsafe {
            let native = (*limits).next_in_chain.cast::<webgpu::NativeLimits>();
            let status = wgpu!(real(), wgpuDeviceGetLimits(device, limits) -> u32);
            let values = (&raw mut (*native).max_non_sampler_bindings).cast::<[u32; 4]>();
            let [non_samplers, elements, ..] = *values;
            *values = [0, non_samplers, elements, 0];
            status
        }
    }

    extern "C" fn version() -> u32 {
        VERSION.get()
    }

    pub unsafe extern "C" fn load(name: *const c_char, library: Ptr) -> Ptr {
        match unsafe { CStr::from_ptr(name) }.to_str().unwrap() {
            name if HIDDEN.with_borrow(|hidden| hidden.contains(&name)) => ptr::null_mut(),
            "wgpuGetVersion" => version as Ptr,
            "wgpuDeviceCreateBindGroupLayout" if IS_EARLY.get() => create_layout as Ptr,
            "wgpuDeviceCreateBindGroup" if IS_EARLY.get() => create_group as Ptr,
            "wgpuDeviceGetLimits" if IS_EARLY.get() => get_limits as Ptr,
            _ => unsafe { (real().loader)(name, library) },
        }
    }

    pub fn rig() -> Rig {
        let mut rig = Rig::on_release("29", &[]);
        rig.destroy();
        rig.cache = ok(Engine { loader: load, ..*rig.engine() }.try_attach(ptr::null()));
        rig
    }
}

#[test]
fn each_build_of_29_gets_its_own_chain_numbers_even_if_it_tells_no_version() {
    let slots = device_info(Rig::on_release("29", &[]).cache).max_texture_table;
    for (version, is_early) in [(0x1d00_0000, true), (0, true), (0, false), (0x1d00_0100, false)] {
        disguise::VERSION.set(version);
        disguise::IS_EARLY.set(is_early);
        let rig = &disguise::rig();
        assert_eq!(device_info(rig.cache).max_texture_table, slots);
        assert_eq!(draw_from_table(rig), Some(GREEN), "version {version:#x}");
    }
}

#[test]
fn a_read_back_names_at_once_the_function_that_the_loader_lacks() {
    disguise::HIDDEN.set(vec!["wgpuGetVersion", "wgpuDevicePoll"]);
    let rig = &disguise::rig();
    let (buffer, mut word) = (rig.buffer(4, 0), 0_u32);
    let status = unsafe { bc_read_buffer(rig.cache, buffer, 0, (&raw mut word).cast(), 4) };
    assert_refused(status, BC_ERROR_INCOMPATIBLE, "wgpuDevicePoll");
    assert_eq!(device_info(rig.cache).capabilities & BC_CAPABILITY_READ_BACK, 0);
}
