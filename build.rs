//! Generates the C header. It goes to `OUT_DIR`, where a test compares it with the committed one,
//! and to `include/` only when `make header` asks, so that a build leaves the checkout clean.

use std::{env, path::PathBuf};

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
    let header = SOURCES
        .iter()
        .fold(cbindgen::Builder::new().with_config(config), cbindgen::Builder::with_src)
        .generate()
        .expect("the exports can be written as C");

    let out_dir = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    header.write_to_file(out_dir.join("bindcache.h"));
    if env::var_os("BINDCACHE_WRITE_HEADER").is_some() {
        header.write_to_file("include/bindcache.h");
    }
}
