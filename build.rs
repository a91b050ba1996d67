//! Generates the C header. It goes to `OUT_DIR`, where a test compares it with the committed one,
//! and to `include/` only when `make header` asks, so that a build leaves the checkout clean.

use std::{env, fs, path::PathBuf};

#[path = "src/ffi/outline/fill.rs"]
mod outline;

/// Only these declare C items, so no other constant can stray into the header.
const SOURCES: [&str; 5] = [
    "src/binder/programs/reuse.rs",
    "src/reflect/overrides.rs",
    "src/base/mod.rs",
    "src/webgpu/mod.rs",
    "src/ffi/mod.rs",
];

fn main() {
    for source in SOURCES {
        println!("cargo::rerun-if-changed={}", source.trim_end_matches("/mod.rs"));
    }
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-env-changed=BINDCACHE_WRITE_HEADER");

    // See src/base/resident.rs.
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-link-arg-cdylib=-Wl,-z,nodelete");
    }

    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml is valid");
    let declarations = SOURCES
        .iter()
        .fold(cbindgen::Builder::new().with_config(config), cbindgen::Builder::with_src)
        .generate()
        .expect("the exports can be written as C");
    let outline =
        fs::read_to_string("src/ffi/outline/bindcache.h.in").expect("the outline can be read");
    let header = outline::fill(&outline, &declarations);

    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out_dir.join("bindcache.h"), &header).expect("OUT_DIR can be written");
    if env::var_os("BINDCACHE_WRITE_HEADER").is_some() {
        fs::write("include/bindcache.h", &header).expect("include/ can be written");
    }
}
