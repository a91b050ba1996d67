//! Feeds the WGSL scanner any bytes. It must not panic, and where naga finds the text valid the two
//! must agree on each binding, its members, and the entry points that use it.

#![no_main]
#![allow(dead_code, non_camel_case_types, unused_imports)]

#[path = "../src/base/mod.rs"]
mod base;
#[path = "../src/reflect/mod.rs"]
mod reflect;
#[path = "../src/webgpu/mod.rs"]
mod webgpu;

use std::panic;

use naga::common::wgsl::TypeContext;
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{GlobalVariable, Handle, Module, TypeInner};
use reflect::{Numbering, Packing, Part, Shader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match reflect::reflect("fuzz", bytes, || Ok(Packing::Naga)) {
        Ok(shader) => {
            check_layouts(&shader);
            if let Some((module, info)) = compile(&shader.text) {
                compare(&shader, &module, &info);
            }
        }
        Err(error) => {
            let is_owned_up = error.status() == base::BC_ERROR_LIMIT
                || error.to_string().contains("cannot work it out");
            // Decoding would change any other text.
            let is_plain = bytes.iter().all(|byte| matches!(byte, b'\n' | b' '..=b'~'));
            if let (false, true, Ok(text)) = (is_owned_up, is_plain, str::from_utf8(bytes)) {
                assert!(compile(text).is_none(), "naga takes what the scanner refuses: {error}");
            }
        }
    }
});

/// Every layout can be made, and the text for the device has its groups where the layout says.
fn check_layouts(shader: &Shader) {
    let whole = Part::whole(shader, &[]);
    let layout = reflect::infer(&[whole]).expect("only an override can fail");
    reflect::to_json(shader, &layout);
    for index in 0..shader.entry_points.len().min(4) {
        reflect::infer(&[Part { entry_points: Some(&[index]), ..whole }]).expect("likewise");
    }
    let numbering = Numbering::of([shader]);
    let text = numbering.apply(shader);
    assert_eq!(text.lines().count(), shader.text.lines().count());
    let Ok(moved) = reflect::reflect("moved", text.as_bytes(), || Ok(Packing::Naga)) else {
        return;
    };
    for variable in &shader.variables {
        let Some(address) = &variable.address else { continue };
        let now = moved.variables.iter().find(|it| it.name == variable.name).expect("it is there");
        assert_eq!(now.address.as_ref().map(|it| it.group), Some(numbering.index(address.group)));
    }
}

/// naga's own panics are not what is looked for.
fn compile(text: &str) -> Option<(Module, ModuleInfo)> {
    let aborting = panic::take_hook();
    panic::set_hook(Box::new(|_| ()));
    let compiled = panic::catch_unwind(|| {
        let module =
            naga::front::wgsl::parse_str(&[reflect::ARRAY_DIRECTIVE, text].concat()).ok()?;
        let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
        Some((module, info.ok()?))
    });
    panic::set_hook(aborting);
    compiled.unwrap_or(None)
}

fn compare(shader: &Shader, module: &Module, info: &ModuleInfo) {
    let name_of = |global: Handle<GlobalVariable>| module.global_variables[global].name.as_deref();
    let position =
        |global| shader.variables.iter().position(|it| Some(&*it.name) == name_of(global));
    for (handle, global) in module.global_variables.iter() {
        let Some(binding) = &global.binding else { continue };
        let variable = &shader.variables[position(handle).expect("each binding is found")];
        let address = variable.address.as_ref().map(|it| (it.group, it.binding));
        assert_eq!(address, Some((binding.group, binding.binding)), "{}", variable.name);
        let (Some(data), None) = (&variable.data, variable.array_size) else { continue };
        let mut parts = vec![(global.ty, &**data)];
        while let Some((theirs, ours)) = parts.pop() {
            let inner = &module.types[theirs].inner;
            assert_eq!(ours.size, inner.size(module.to_ctx()), "{}", ours.name);
            assert_eq!(ours.name, module.to_ctx().type_to_string(theirs));
            match inner {
                TypeInner::Array { base, .. } => parts.push((*base, &ours.row().unwrap().element)),
                TypeInner::Struct { members, .. } => {
                    for (theirs, ours) in members.iter().zip(ours.members()) {
                        assert_eq!(ours.offset, theirs.offset, "{}", ours.name);
                        parts.push((theirs.ty, &ours.ty));
                    }
                }
                _ => {}
            }
        }
    }

    assert_eq!(shader.entry_points.len(), module.entry_points.len());
    for (index, theirs) in module.entry_points.iter().enumerate() {
        let ours =
            shader.entry_points.iter().find(|it| it.name == theirs.name).expect("it is found");
        let uses = info.get_entry_point(index);
        // naga leaves out a variable that is named and never read, so ours may be more.
        let used = module.global_variables.iter().filter(|&(global, _)| !uses[global].is_empty());
        for variable in used.filter_map(|(global, _)| position(global)) {
            assert!(ours.variables.contains(&variable), "{}", shader.locate(variable));
        }
        for pair in &uses.sampling_set {
            let (texture, sampler) = position(pair.image).zip(position(pair.sampler)).unwrap();
            let is_bindable = shader.variables[texture].ty.is_some();
            assert!(!is_bindable || ours.samplings.contains(&(texture, sampler)), "{pair:?}");
        }
    }
}
