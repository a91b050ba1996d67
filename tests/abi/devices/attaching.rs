//! What a cache asks of a WebGPU library, and how it opens its own.

use std::ffi::CStr;
use std::ptr;

use crate::abi::c::*;

use crate::abi::descriptors::{SHADER, numbered_sampler, request_module};
use crate::abi::support::*;

#[test]
fn a_library_of_no_known_generation_is_refused_before_its_device_is_touched() {
    unsafe extern "C" fn load(name: *const std::ffi::c_char, library: Ptr) -> Ptr {
        match unsafe { CStr::from_ptr(name) }.to_bytes() {
            b"wgpuGetInstanceCapabilities" => ptr::null_mut(),
            _ => unsafe {
                (NativeLibrary::current().engine(ptr::null_mut()).loader)(name, library)
            },
        }
    }
    // Any call with this device would crash.
    let engine = NativeLibrary::release("27").engine(ptr::without_provenance_mut(8));
    let engine = Engine { loader: load, ..engine };
    assert_refused(engine.try_attach(ptr::null()), BC_ERROR_INCOMPATIBLE, "no older webgpu.h");
    assert_fails(BC_ERROR_INCOMPATIBLE, "update to wgpu-native 29");
}

#[test]
fn a_wgpu_native_before_0_19_is_refused_before_its_device_is_touched() {
    extern "C" fn version() -> u32 {
        u32::from_be_bytes([0, 17, 0, 2])
    }
    unsafe extern "C" fn load(name: *const std::ffi::c_char, library: Ptr) -> Ptr {
        match unsafe { CStr::from_ptr(name) }.to_bytes() {
            b"wgpuGetVersion" => version as Ptr,
            _ => unsafe {
                (NativeLibrary::current().engine(ptr::null_mut()).loader)(name, library)
            },
        }
    }
    let engine = NativeLibrary::release("0.19").engine(ptr::without_provenance_mut(8));
    let engine = Engine { loader: load, ..engine };
    assert_refused(engine.try_attach(ptr::null()), BC_ERROR_INCOMPATIBLE, "wgpu-native 0.17");
}

#[test]
fn a_function_that_bind_groups_need_is_named_at_attach() {
    for name in [
        "wgpuDeviceCreateBindGroup",
        "wgpuDevicePopErrorScope",
        "wgpuSamplerAddRef",
        "wgpuBufferGetSize",
    ] {
        let device = StandIn::with(|it| it.omitted = vec![name]);
        assert_refused(device.try_attach(ptr::null()), BC_ERROR_INCOMPATIBLE, name);
    }
}

#[test]
fn any_other_function_is_named_when_it_is_first_needed() {
    for name in ["wgpuDeviceCreateShaderModule", "wgpuShaderModuleRelease"] {
        let rig =
            &Rig::on_stand_in(StandIn::with(|it| it.omitted = vec![name]), bc_config::default());
        rig.get(rig.layout(&[entry::sampler(0)]), &[rig.engine_sampler()]);
        assert_refused(request_module(rig, SHADER), BC_ERROR_INCOMPATIBLE, name);
        assert_eq!(rig.as_stand_in().created(Kind::ShaderModule), 0);
    }
}

#[test]
fn a_process_without_webgpu_symbols_is_told_to_pass_a_loader() {
    let device = StandIn::new();
    let cache = unsafe { bc_attach(device.device, None, ptr::null_mut(), ptr::null()) };
    assert_refused(cache, BC_ERROR_INCOMPATIBLE, "pass a loader");
}

#[test]
fn wgpu_native_works_through_a_loader_that_knows_only_the_standard_functions() {
    unsafe extern "C" fn load(name: *const std::ffi::c_char, native: Ptr) -> Ptr {
        let native = unsafe { &*native.cast::<Native>() };
        match unsafe { CStr::from_ptr(name) }.to_bytes() {
            b"wgpuGetVersion" | b"wgpuDevicePoll" => ptr::null_mut(),
            _ => unsafe { (native.loader)(name, native.userdata) },
        }
    }
    let native = Native::new();
    let userdata = ptr::from_ref(&native).cast_mut().cast();
    let cache = ok(unsafe { bc_attach(native.device, Some(load), userdata, ptr::null()) });
    let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_WGSL };
    let source = bc_shader_source_wgsl { chain, code: string_view(SHADER) };
    let next_in_chain = ptr::from_ref(&source).cast();
    let descriptor = bc_shader_module_descriptor { next_in_chain, ..Default::default() };
    ok(unsafe { bc_get_shader_module(cache, &descriptor) });
    unsafe { bc_destroy(cache) };
}

#[test]
fn the_noop_device_is_opened_only_on_request() {
    let backend = |rig: Rig| {
        let mut info =
            bc_device_info { size: size_of::<bc_device_info>() as u32, ..Default::default() };
        ok(unsafe { bc_get_device_info(rig.cache, &mut info) });
        info.backend
    };
    assert_eq!(backend(Rig::noop(bc_config::default())), BC_BACKEND_TYPE_NULL);
    assert!(backend(Rig::builtin(bc_config::default())) > BC_BACKEND_TYPE_NULL);
}

#[test]
fn a_backend_without_an_adapter_says_what_to_install() {
    let open = |backend, power_preference| {
        let size = size_of::<bc_config>() as u32;
        unsafe { bc_create(&bc_config { size, backend, power_preference, ..Default::default() }) }
    };
    let absent = if cfg!(windows) { BC_BACKEND_TYPE_METAL } else { BC_BACKEND_TYPE_D3D12 };
    assert_refused(open(absent, 0), BC_ERROR_NO_ADAPTER, "install");
    assert_refused(open(99, 0), BC_ERROR_INVALID_ARGUMENT, "99");
    assert_refused(open(0, 99), BC_ERROR_INVALID_ARGUMENT, "99");
}

#[test]
fn the_built_in_device_refuses_objects_that_are_not_its_own() {
    let (rig, other) = (&Rig::noop(bc_config::default()), &Rig::noop(bc_config::default()));
    let register = |sampler| unsafe { bc_register_sampler(rig.cache, sampler) };
    assert_refused(register(ok(numbered_sampler(other, 0))), BC_ERROR_RELEASED, "another cache");
    assert_refused(register(ptr::without_provenance_mut(8)), BC_ERROR_INVALID_HANDLE, "0x8");
    assert_refused(register(ok(request_module(rig, SHADER))), BC_ERROR_WRONG_KIND, "shader module");
}

#[test]
fn the_noop_device_makes_a_bundle() {
    let rig = Rig::noop(bc_config::default());
    let mut config =
        bc_bundle_config { size: size_of::<bc_bundle_config>() as u32, ..Default::default() };
    config.color_formats[0] = BC_TEXTURE_FORMAT_RGBA8_UNORM;
    ok(unsafe { bc_create_bundle(rig.cache, &config) });
}
