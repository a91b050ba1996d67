//! The stand-in's loader: every function by its name.

use std::ffi::{CStr, c_char};

use super::commands::{self, Command, record};
use super::{Instance, Kind, NULL, Ptr, count, creation, enter, errors};
use crate::abi::support::webgpu::*;

pub unsafe extern "C" fn load(name: *const c_char, device: Ptr) -> Ptr {
    let name = unsafe { CStr::from_ptr(name) }.to_str().unwrap();
    let mut state = Instance::of(device).state.lock();
    let Some(function) = find(name) else {
        state.violation(name, "the stand-in lacks this function: add it");
        return NULL;
    };
    let of_the_other: &[&str] = match state.behaviour.like_dawn {
        true => &["wgpuGetVersion", "wgpuDevicePoll"],
        false => &["wgpuDeviceTick"],
    };
    let omitted = state.behaviour.omitted.contains(&name) || of_the_other.contains(&name);
    if omitted { NULL } else { function }
}

pub fn find(name: &str) -> Option<Ptr> {
    /// Offers `wgpu{Kind}{Method}` for each kind. The body sees the function's name and the kind.
    macro_rules! offer {
        ($($kind:ident)|+, $method:ident, $($function:tt)+) => {
            offer!(@each [$($kind)+] $method ($($function)+))
        };
        (@each [$($kind:ident)+] $method:ident $function:tt) => {
            $(offer!(@one $kind $method $function);)+
        };
        (@one $kind:ident $method:ident ($function:path)) => {
            if name == concat!("wgpu", stringify!($kind), stringify!($method)) {
                return Some($function as Ptr);
            }
        };
        (@one $kind:ident $method:ident (
            |$call:pat_param, $($argument:ident: $type:ty),+| $(-> $result:ty)? $body:block
        )) => {{
            const NAME: &str = concat!("wgpu", stringify!($kind), stringify!($method));
            extern "C" fn function($($argument: $type),+) $(-> $result)? {
                let $call = (NAME, Kind::$kind);
                $body
            }
            if name == NAME {
                return Some(function as Ptr);
            }
        }};
    }

    macro_rules! offer_counting {
        ($($kind:ident)+) => {
            offer!($($kind)|+, AddRef, |(name, kind), this: Ptr| {
                count(name, this).add_ref(name, kind, this)
            });
            offer!($($kind)|+, Release, |(name, kind), this: Ptr| {
                count(name, this).release(name, kind, this)
            });
        };
    }

    offer_counting!(
        Device Queue Buffer Texture TextureView Sampler BindGroup BindGroupLayout PipelineLayout
        ShaderModule RenderPipeline ComputePipeline CommandEncoder CommandBuffer RenderPassEncoder
        ComputePassEncoder RenderBundleEncoder RenderBundle
    );

    offer!(Device, GetLimits, get_limits);
    offer!(Device, HasFeature, has_feature);
    offer!(Device, GetQueue, commands::get_queue);
    offer!(Device, PushErrorScope, errors::push_scope);
    offer!(Device, PopErrorScope, errors::pop_scope);
    offer!(Device, Destroy, |(name, kind), this: Ptr| {
        enter(name, kind, this).behaviour.lost = true
    });
    offer!(Device, Tick, |(name, kind), this: Ptr| { drop(enter(name, kind, this)) });
    offer!(Device, Poll, |(name, kind), this: Ptr, _wait: u32, _index: Ptr| -> u32 {
        drop(enter(name, kind, this));
        1
    });

    offer!(Device, CreateBuffer, creation::buffer);
    offer!(Device, CreateTexture, creation::texture);
    offer!(Device, CreateSampler, creation::sampler);
    offer!(Device, CreateBindGroup, creation::bind_group);
    offer!(Device, CreateBindGroupLayout, creation::bind_group_layout);
    offer!(Device, CreatePipelineLayout, creation::pipeline_layout);
    offer!(Device, CreateShaderModule, creation::shader_module);
    offer!(Device, CreateRenderPipeline, creation::render_pipeline);
    offer!(Device, CreateComputePipeline, creation::compute_pipeline);
    offer!(Texture, CreateView, creation::view);
    offer!(RenderPipeline, GetBindGroupLayout, creation::layout_of_render_pipeline);
    offer!(ComputePipeline, GetBindGroupLayout, creation::layout_of_compute_pipeline);

    offer!(Buffer, GetSize, |(name, kind), this: Ptr| -> u64 {
        enter(name, kind, this).size_and_usage(this).0
    });
    offer!(Buffer, GetUsage, |(name, kind), this: Ptr| -> u64 {
        enter(name, kind, this).size_and_usage(this).1
    });
    offer!(Buffer, MapAsync, commands::map);
    offer!(Buffer, GetMappedRange, |(name, _), this: Ptr, offset: usize, size: usize| -> Ptr {
        commands::mapped_range(name, this, offset, size)
    });
    offer!(Buffer, GetConstMappedRange, |(name, _),
                                         this: Ptr,
                                         offset: usize,
                                         size: usize|
     -> Ptr {
        commands::mapped_range(name, this, offset, size)
    });
    offer!(Buffer, Unmap, |(name, kind), this: Ptr| { drop(enter(name, kind, this)) });
    offer!(Buffer | Texture, Destroy, |(name, kind), this: Ptr| {
        if let Some(object) = enter(name, kind, this).objects.get_mut(this) {
            object.valid = false;
        }
    });

    offer!(Queue, WriteBuffer, commands::write_buffer);
    offer!(Queue, WriteTexture, commands::write_texture);
    offer!(Queue, Submit, commands::submit);
    offer!(Device, CreateCommandEncoder, commands::create_encoder);
    offer!(CommandEncoder, Finish, commands::finish);
    offer!(Device, CreateRenderBundleEncoder, commands::create_bundle_encoder);
    offer!(RenderBundleEncoder, Finish, commands::finish_bundle);
    offer!(RenderPassEncoder, SetBlendConstant, |(name, kind), this: Ptr, _color: Ptr| {
        drop(enter(name, kind, this))
    });
    offer!(CommandEncoder, ClearBuffer, commands::clear_buffer);
    offer!(CommandEncoder, CopyBufferToBuffer, commands::copy_buffer);
    offer!(
        CommandEncoder,
        CopyTextureToBuffer,
        |(name, _),
         this: Ptr,
         from: &TexelCopyTextureInfo,
         to: &TexelCopyBufferInfo,
         _size: Ptr| { commands::copy_texels(name, this, from, to) }
    );
    offer!(CommandEncoder, BeginRenderPass, |(name, _), this: Ptr, _descriptor: Ptr| -> Ptr {
        commands::begin_pass(name, Kind::RenderPassEncoder, this)
    });
    offer!(CommandEncoder, BeginComputePass, |(name, _), this: Ptr, _descriptor: Ptr| -> Ptr {
        commands::begin_pass(name, Kind::ComputePassEncoder, this)
    });

    offer!(
        RenderPassEncoder | ComputePassEncoder | RenderBundleEncoder,
        SetPipeline,
        |(name, kind), this: Ptr, pipeline: Ptr| {
            record(name, kind, this, Command::SetPipeline(pipeline))
        }
    );
    offer!(
        RenderPassEncoder | ComputePassEncoder | RenderBundleEncoder,
        SetBindGroup,
        |(name, kind), this: Ptr, index: u32, group: Ptr, count: usize, offsets: *const u32| {
            let offsets = unsafe { read_array(offsets, count) }.to_vec();
            record(name, kind, this, Command::SetBindGroup { index, group, offsets })
        }
    );
    offer!(
        RenderPassEncoder | RenderBundleEncoder,
        SetVertexBuffer,
        |(name, kind), this: Ptr, slot: u32, buffer: Ptr, offset: u64, size: u64| {
            record(name, kind, this, Command::SetVertexBuffer { slot, buffer, offset, size })
        }
    );
    offer!(
        RenderPassEncoder | RenderBundleEncoder,
        SetIndexBuffer,
        |(name, kind), this: Ptr, buffer: Ptr, format: u32, offset: u64, size: u64| {
            record(name, kind, this, Command::SetIndexBuffer { buffer, format, offset, size })
        }
    );
    offer!(
        RenderPassEncoder | RenderBundleEncoder,
        Draw,
        |(name, kind), this: Ptr, a: u32, b: u32, c: u32, d: u32| {
            record(name, kind, this, Command::Draw([a, b, c, d]))
        }
    );
    offer!(
        RenderPassEncoder | RenderBundleEncoder,
        DrawIndexed,
        |(name, kind), this: Ptr, a: u32, b: u32, c: u32, d: u32, e: u32| {
            record(name, kind, this, Command::DrawIndexed([a, b, c, d, e]))
        }
    );
    offer!(
        ComputePassEncoder,
        DispatchWorkgroups,
        |(name, kind), this: Ptr, x: u32, y: u32, z: u32| {
            record(name, kind, this, Command::Dispatch([x, y, z]))
        }
    );
    offer!(RenderPassEncoder, SetViewport, |(name, kind),
                                            this: Ptr,
                                            x: f32,
                                            y: f32,
                                            width: f32,
                                            height: f32,
                                            near: f32,
                                            far: f32| {
        record(name, kind, this, Command::SetViewport([x, y, width, height, near, far]))
    });
    offer!(
        RenderPassEncoder,
        SetScissorRect,
        |(name, kind), this: Ptr, x: u32, y: u32, width: u32, height: u32| {
            record(name, kind, this, Command::SetScissorRect([x, y, width, height]))
        }
    );
    offer!(RenderPassEncoder, ExecuteBundles, commands::execute_bundles);
    offer!(RenderPassEncoder | ComputePassEncoder, End, |(name, kind), this: Ptr| {
        record(name, kind, this, Command::End)
    });

    offer!(
        RenderPassEncoder | ComputePassEncoder | RenderBundleEncoder,
        SetImmediates,
        |(name, kind), this: Ptr, _offset: u32, _data: Ptr, _size: usize| {
            drop(enter(name, kind, this))
        }
    );

    match name {
        "wgpuHasInstanceFeature" => Some(has_instance_feature as Ptr),
        "wgpuGetVersion" => Some(get_version as Ptr),
        _ => None,
    }
}

extern "C" fn has_instance_feature(_feature: u32) -> u32 {
    0
}

/// That of wgpu-native 29, whose binding arrays the stand-in has.
extern "C" fn get_version() -> u32 {
    0x1d00_0101
}

extern "C" fn has_feature(device: Ptr, feature: u32) -> u32 {
    let state = enter("wgpuDeviceHasFeature", Kind::Device, device);
    let has_arrays = state.behaviour.binding_array_elements.is_some();
    u32::from(has_arrays && BINDING_ARRAY_FEATURES.contains(&feature))
}

extern "C" fn get_limits(device: Ptr, limits: &mut Limits) -> u32 {
    let state = enter("wgpuDeviceGetLimits", Kind::Device, device);
    let chain = limits.next_in_chain;
    *limits = Limits { next_in_chain: chain, ..state.behaviour.limits };
    if unsafe { chain.as_ref() }.is_some_and(|chain| chain.stype == STYPE_NATIVE_LIMITS) {
        let native = unsafe { &mut *chain.cast::<NativeLimits>() };
        let elements = state.behaviour.binding_array_elements.unwrap_or(0);
        native.max_non_sampler_bindings = u32::MAX;
        native.max_binding_array_elements = elements;
        native.max_binding_array_sampler_elements = elements;
    }
    SUCCESS
}
