//! `bindcache.h` is current, documented, valid C and C++, and agrees with `webgpu.h`.

use std::collections::{BTreeSet, HashMap};
use std::env::{self, consts};
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::abi::support::{fetched, in_checkout};

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/bindcache.h"));

/// A definition at the top level of the header.
struct Item {
    comment: String,
    /// On one line, without the comments on its fields.
    code: String,
}

fn items() -> Vec<Item> {
    // cbindgen.toml holds the opening, which its own block comments explain.
    let opening_end = HEADER.find("#define BC_STRLEN").expect("the opening ends with BC_STRLEN");
    let mut items = Vec::new();
    let (mut comment, mut code) = (String::new(), String::new());
    for line in HEADER[opening_end..].lines().skip(1).map(str::trim) {
        let is_guard = line.starts_with('#') && !line.starts_with("#define");
        if let Some(text) = line.strip_prefix("//") {
            comment += if code.is_empty() { text } else { "" };
        } else if !(line.is_empty() || is_guard || line.contains("extern \"C\"")) {
            code = format!("{code} {line}").trim().into();
            let closed = code.matches('{').count() == code.matches('}').count();
            if code.starts_with('#') || (closed && code.ends_with(';')) {
                items.push(Item { comment: comment.split_off(0), code: code.split_off(0) });
            }
        }
    }
    items
}

fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The name that a declaration such as `const char *name` ends with.
fn declared_name(declaration: &str) -> &str {
    words(declaration).next_back().expect("a declaration has a name")
}

fn field_names(struct_code: &str) -> Vec<&str> {
    let body = struct_code.split(['{', '}']).nth(1).expect("a struct has a body");
    body.split(';').filter(|field| !field.trim().is_empty()).map(declared_name).collect()
}

/// The name of each function that the header declares.
pub fn declared_functions() -> BTreeSet<String> {
    let is_function = |code: &str| code.ends_with(");") && !code.starts_with("typedef");
    let functions = items().into_iter().filter(|item| is_function(&item.code));
    functions.map(|item| declared_name(item.code.split('(').next().unwrap()).into()).collect()
}

/// The name of each function that `bindcache_webgpu.h` adds.
pub fn declared_with_webgpu_types() -> BTreeSet<String> {
    let code = without_comments(&read(&in_checkout("include/bindcache_webgpu.h")));
    let heads = code.split(';').filter_map(|statement| Some(statement.rsplit_once('(')?.0));
    heads.map(declared_name).filter(|name| name.starts_with("bc_")).map(Into::into).collect()
}

/// A name without what C and Rust spell differently: the prefix, case and underscores.
fn plain(name: &str) -> String {
    let name = name.to_lowercase().replace('_', "");
    name.strip_prefix("wgpu").or(name.strip_prefix("bc")).unwrap_or(&name).into()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn without_comments(source: &str) -> String {
    let text = format!("*/{source}");
    let code: String = text.split("/*").filter_map(|part| Some(part.split_once("*/")?.1)).collect();
    code.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}:\n{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Checks `source` as C99 or C++11, by the extension of `file_name`.
#[track_caller]
fn assert_compiles(file_name: &str, source: &str) {
    let path = Path::new(env!("OUT_DIR")).join(file_name);
    fs::write(&path, source).unwrap();
    let (compiler, standard) = match file_name.ends_with(".c") {
        true => (env::var("CC").unwrap_or("cc".into()), "-std=c99"),
        false => (env::var("CXX").unwrap_or("c++".into()), "-std=c++11"),
    };
    // Neither folder is a system one, which would hide warnings.
    run(Command::new(compiler)
        .args([standard, "-fsyntax-only", "-Wall", "-Wextra", "-pedantic", "-Werror", "-I"])
        .args([in_checkout("include"), "-I".into(), fetched("wgpu-native"), path]));
}

#[test]
fn the_committed_header_is_current() {
    let committed = read(&in_checkout("include/bindcache.h"));
    assert!(committed == HEADER, "include/bindcache.h is out of date: run `make header`");
}

#[test]
fn every_item_has_a_comment() {
    let items = items();
    assert!(items.iter().any(|item| item.code == "#define BC_OK 0"));
    let bare: Vec<_> = items.iter().filter(|it| it.comment.is_empty()).map(|it| &it.code).collect();
    assert!(bare.is_empty(), "these have no comment: {bare:#?}");
}

#[test]
fn it_compiles_alone_and_on_either_side_of_webgpu_h() {
    for (name, headers) in [
        ("alone", &["bindcache.h"][..]),
        ("twice", &["bindcache.h", "bindcache.h"]),
        ("before", &["bindcache.h", "webgpu.h"]),
        ("after", &["webgpu.h", "bindcache.h"]),
        ("typed", &["bindcache_webgpu.h"]),
    ] {
        let source: String = headers.iter().map(|name| format!("#include \"{name}\"\n")).collect();
        assert_compiles(&format!("{name}.c"), &source);
        assert_compiles(&format!("{name}.cpp"), &source);
    }
    // Included in C99 it counts as a system header, so only this shows its own warnings there.
    assert_compiles("itself.c", HEADER);
}

/// An item is a mirror if the real headers have its name, or if its comment opens by naming one
/// of theirs. So leaving out the comment or misspelling the name does not get one past this test.
#[test]
fn every_mirror_has_the_layout_and_values_of_webgpu_h() {
    let folder = fetched("wgpu-native");
    let real = without_comments(&(read(&folder.join("webgpu.h")) + &read(&folder.join("wgpu.h"))));
    let real_names: HashMap<_, _> =
        words(&real).filter(|it| it.starts_with("WGPU")).map(|it| (plain(it), it)).collect();
    let (mut source, mut checked) = (String::new(), BTreeSet::new());
    let mut assert_same = |ours: String, theirs: String| {
        writeln!(source, "static_assert({ours} == {theirs}, \"{ours} is {theirs}\");").unwrap();
    };

    for Item { comment, code } in &items() {
        let ours = match code.strip_prefix("#define ") {
            Some(definition) => words(definition).next().unwrap(),
            None if code.starts_with("typedef") && !code.contains('(') => declared_name(code),
            None => continue,
        };
        let claim = [" `WGPU", " Laid out as `WGPU", " The values of `WGPU"]
            .iter()
            .any(|opening| comment.starts_with(opening))
            .then(|| comment.split('`').nth(1).unwrap());
        // `WGPUStatus` shares only its name with ours.
        let namesake = real_names.get(&plain(ours)).copied().filter(|_| ours != "bc_status");
        let Some(theirs) = namesake.or(claim) else { continue };
        checked.insert(ours.to_owned());

        if code.starts_with("#define") {
            assert_same(format!("uint64_t({ours})"), format!("uint64_t({theirs})"));
            continue;
        }
        assert_same(format!("sizeof({ours})"), format!("sizeof({theirs})"));
        assert_same(format!("alignof({ours})"), format!("alignof({theirs})"));
        if code.contains('{') {
            let opening = format!("typedef struct {theirs}");
            let definition = real.split(&opening).find(|rest| rest.trim().starts_with('{'));
            let (fields, real_fields) = (field_names(code), field_names(definition.unwrap()));
            let spelling = |fields: &[&str]| fields.iter().map(|it| plain(it)).collect::<Vec<_>>();
            assert_eq!(spelling(&fields), spelling(&real_fields), "the fields of {ours}");
            for (a, b) in fields.iter().zip(real_fields) {
                assert_same(format!("offsetof({ours}, {a})"), format!("offsetof({theirs}, {b})"));
                assert_same(format!("sizeof({ours}::{a})"), format!("sizeof({theirs}::{b})"));
            }
        }
    }
    assert_same("BC_STRLEN".into(), "WGPU_STRLEN".into());

    for name in ["bc_bind_group_entry_extras", "bc_texture_format", "BC_WHOLE_SIZE"] {
        assert!(checked.contains(name), "{name} was not recognised as a mirror");
    }
    let includes = "#include \"wgpu.h\"\n#include \"bindcache.h\"\n";
    assert_compiles("mirrors.cpp", &format!("{includes}{source}"));
}

#[test]
fn the_shared_library_exports_exactly_the_declared_functions() {
    let name = format!("{}bindcache{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
    let library = env::current_exe().unwrap().parent().unwrap().with_file_name(name);
    assert!(library.exists(), "{} is missing: run `cargo build` first", library.display());
    let only_exports = if cfg!(target_os = "macos") { "-g" } else { "-D" };
    let symbols = run(Command::new("nm").args([only_exports, "--defined-only"]).arg(library));
    let exported: BTreeSet<String> =
        symbols.lines().map(|line| declared_name(line).trim_start_matches('_').into()).collect();

    let declared = &declared_functions() | &declared_with_webgpu_types();
    let differing: Vec<_> = exported.symmetric_difference(&declared).collect();
    assert!(differing.is_empty(), "exported or declared, but not both: {differing:?}");
    assert!(exported.iter().all(|name| name.starts_with("bc_")), "{exported:?}");
}

#[test]
fn the_readme_quotes_the_minimal_example() {
    let read = |path| fs::read_to_string(in_checkout(path)).unwrap();
    assert!(read("README.md").contains(&read("examples-c/minimal/main.c")));
}
