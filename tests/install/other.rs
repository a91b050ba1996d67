//! Another Rust library, with its own copy of the runtime, as a static wgpu-native has.

/// Gives 1 if a panic can be caught.
#[unsafe(no_mangle)]
pub extern "C" fn bc_catches_a_panic() -> i32 {
    std::panic::set_hook(Box::new(|_| {}));
    std::panic::catch_unwind(|| panic!()).is_err().into()
}
