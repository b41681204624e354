//! Makes a caller for each function of the C header, so that the target `abi` misses none.

use std::path::Path;
use std::{env, fs};

const HEADER: &str = "../include/chronospline.h";

fn main() {
    println!("cargo::rerun-if-changed={HEADER}");
    let header = fs::read_to_string(HEADER).unwrap();
    let declarations = header.split("\nchs_status ").skip(1);
    let declarations = declarations.map(|rest| rest.split_once(");").unwrap().0);
    // A communicator must be one that MPI has made, and the target starts no other processes.
    let callers: String =
        declarations.filter(|own| !own.contains("communicator")).map(caller).collect();
    let path = Path::new(&env::var("OUT_DIR").unwrap()).join("calls.rs");
    fs::write(path, format!("&[{callers}]")).unwrap();
}

/// The function's name, and a closure that calls it with a `Host`'s arguments.
fn caller(declaration: &str) -> String {
    let (function, list) = declaration.split_once('(').unwrap();
    let (mut types, mut arguments) = (String::new(), String::new());
    for parameter in list.split(',').map(str::trim) {
        let (kind, name) = parameter.split_at(parameter.rfind([' ', '*']).unwrap() + 1);
        let is_array = list.contains(&format!("{name}_length")) || kind == "char *";
        let (own_type, value) = argument(kind.trim(), name, is_array);
        types += &format!("_: {own_type},");
        arguments += &format!("host.{value},");
    }
    format!(
        "({function:?}, |host| {{
            unsafe extern \"C\" {{ fn {function}({types}) -> i32; }}
            unsafe {{ {function}({arguments}) }}
        }}),\n"
    )
}

/// A parameter's type in Rust, and the call that gives its value.
fn argument(kind: &str, name: &str, is_array: bool) -> (&'static str, String) {
    let base = kind.trim_start_matches("const ").split(' ').next().unwrap();
    let value = match kind {
        "size_t" if name.ends_with("_length") || name == "capacity" => {
            return ("usize", "length()".into());
        }
        "size_t" => return ("usize", "whole() as usize".into()),
        "int64_t" => return ("i64", "whole()".into()),
        "int32_t" => return ("i32", "whole() as i32".into()),
        "double" => return ("f64", "number()".into()),
        "void *" => "user()".into(),
        "const char *" => format!("text({name:?})"),
        "const double *" => format!("numbers({name:?})"),
        "const int64_t *" => format!("wholes({name:?})"),
        _ if base.ends_with("_fn") => format!("callback(callbacks::{base} as Pointer)"),
        _ if base.starts_with("chs_") && is_array => format!("handles({base:?})"),
        _ if kind.ends_with("**") => format!("new_handle({base:?})"),
        _ if base.starts_with("chs_") => format!("handle({base:?})"),
        _ if is_array => format!("outputs({name:?})"),
        _ => "output()".into(),
    };
    ("Pointer", value)
}
