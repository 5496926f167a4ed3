//! Writes the C declarations of the exports to the path in `LAPIDARY_HEADER`. The build compiles
//! them together with `javac -h`'s, so that a signature that differs between the sides is an error.

use std::env;

fn main() {
    println!("cargo:rerun-if-env-changed=LAPIDARY_HEADER");
    println!("cargo:rerun-if-changed=src");
    println!("cargo:rerun-if-changed=cbindgen.toml");
    if let Some(header) = env::var_os("LAPIDARY_HEADER") {
        cbindgen::Builder::new()
            .with_config(
                cbindgen::Config::from_file("cbindgen.toml").expect("a valid cbindgen.toml"),
            )
            .with_src("src/lib.rs")
            .generate()
            .expect("exports that cbindgen can read")
            .write_to_file(header);
    }
}
