//! Calls that take long or run the engine's callbacks keep no one else from the device.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};
use std::sync::mpsc;
use std::time::Duration;
use std::{ptr, thread};

use crate::abi::c::*;

use crate::abi::descriptors::{SHADER, numbered_sampler, request_module};
use crate::abi::support::*;

const LARGE: usize = 1 << 20;

thread_local! {
    /// What happens inside this thread's next write or submission.
    static MEANWHILE: RefCell<Option<Box<dyn FnOnce()>>> = const { RefCell::new(None) };
}

fn real() -> Engine {
    NativeLibrary::current().engine(ptr::null_mut())
}

fn interrupt() {
    if let Some(act) = MEANWHILE.take() {
        act();
    }
}

/// wgpu-native, with writes and submissions that can be interrupted. It has no version, so that
/// submissions are made in error scopes as on Dawn.
unsafe extern "C" fn load(name: *const c_char, library: Ptr) -> Ptr {
    unsafe extern "C" fn write(queue: Ptr, buffer: Ptr, offset: u64, data: Ptr, size: usize) {
        unsafe { wgpu!(real(), wgpuQueueWriteBuffer(queue, buffer, offset, data, size)) };
        interrupt();
    }
    unsafe extern "C" fn submit(queue: Ptr, count: usize, commands: Ptr) {
        unsafe { wgpu!(real(), wgpuQueueSubmit(queue, count, commands)) };
        interrupt();
    }
    match unsafe { CStr::from_ptr(name) }.to_bytes() {
        b"wgpuQueueWriteBuffer" => write as Ptr,
        b"wgpuQueueSubmit" => submit as Ptr,
        b"wgpuGetVersion" => ptr::null_mut(),
        _ => unsafe { (real().loader)(name, library) },
    }
}

/// Makes `call` on a second cache of the rig's device. While that is inside the device, another
/// thread must get through `meanwhile`.
fn interrupted<T>(
    rig: &Rig,
    call: impl FnOnce(*mut bc_cache) -> T,
    meanwhile: impl FnOnce() + Send,
) -> T {
    let cache = ok(Engine { loader: load, ..*rig.engine() }.try_attach(ptr::null()));
    let ((start, started), (finish, finished)) = (mpsc::channel(), mpsc::channel());
    let (tell, was_in_time) = mpsc::channel();
    MEANWHILE.set(Some(Box::new(move || {
        start.send(()).unwrap();
        tell.send(finished.recv_timeout(Duration::from_secs(30)).is_ok()).unwrap();
    })));
    let outcome = thread::scope(|scope| {
        scope.spawn(move || {
            started.recv().expect("the call reaches the device");
            meanwhile();
            finish.send(()).unwrap();
        });
        let outcome = call(cache);
        MEANWHILE.take();
        outcome
    });
    assert!(was_in_time.recv().unwrap(), "the other thread had to wait");
    unsafe { bc_destroy(cache) };
    outcome
}

fn write_large(cache: *mut bc_cache, rig: &Rig, buffer: bc_resource) -> bc_status {
    unsafe {
        let buffer = ok(bc_register_buffer(cache, rig.object(buffer)));
        bc_write_buffer(cache, buffer, 0, vec![7_u8; LARGE].as_ptr().cast(), LARGE)
    }
}

fn large_buffer(rig: &Rig) -> bc_resource {
    rig.engine_buffer(LARGE as u64, BC_BUFFER_USAGE_COPY_DST | BC_BUFFER_USAGE_COPY_SRC)
}

fn create_some(rig: &Rig) {
    rig.get(rig.layout(&[entry::sampler(0)]), &[rig.engine_sampler()]);
    ok(request_module(rig, SHADER));
    assert_refused(request_module(rig, "no WGSL"), BC_ERROR_REJECTED, "no WGSL");
}

#[test]
fn objects_are_made_during_a_large_write() {
    let rig = &Rig::native(bc_config::default());
    let buffer = large_buffer(rig);
    ok(interrupted(rig, |cache| write_large(cache, rig, buffer), || create_some(rig)));
    let mut read = vec![0_u8; LARGE];
    ok(unsafe { bc_read_buffer(rig.cache, buffer, 0, read.as_mut_ptr().cast(), LARGE) });
    assert!(read.iter().all(|&byte| byte == 7));
    assert_eq!(rig.stats().foreign_errors, 0);
}

#[test]
fn a_large_write_fails_by_itself_whatever_is_made_meanwhile() {
    let rig = &Rig::native(bc_config::default());
    let buffer = large_buffer(rig);
    unsafe { wgpu!(rig.engine(), wgpuBufferDestroy(rig.object(buffer))) };
    let status = interrupted(rig, |cache| write_large(cache, rig, buffer), || create_some(rig));
    assert_eq!((status, rig.stats().foreign_errors), (BC_ERROR_REJECTED, 0));
}

#[test]
fn two_large_writes_to_the_same_bytes_are_not_mixed() {
    let rig = &Rig::native(bc_config::default());
    let buffer = large_buffer(rig);
    let write_another = || rig.write(buffer, 0, &vec![9; LARGE]);
    ok(interrupted(rig, |cache| write_large(cache, rig, buffer), write_another));
    let read = rig.read(buffer, 0, LARGE);
    assert!(read == [7; LARGE] || read == [9; LARGE]);
}

#[test]
fn objects_are_made_during_a_submission() {
    let rig = &Rig::native(bc_config::default());
    let submit = |cache| unsafe { bc_pass_submit(cache, ok(bc_begin_compute_pass(cache))) };
    ok(interrupted(rig, submit, || _ = ok(numbered_sampler(rig, 0))));
}
