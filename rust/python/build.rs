//! Stages the shipped studies where maturin can put them inside the wheel's package.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let specs = Path::new("../../specs");
    println!("cargo::rerun-if-changed={}", specs.display());
    let out = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    let staged = PathBuf::from(out).join("specs");
    if staged.exists() {
        fs::remove_dir_all(&staged)?;
    }
    copy_tree(specs, &staged)
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (source, target) = (entry.path(), to.join(entry.file_name()));
        let shipped = |ending| source.extension().is_some_and(|found| found == ending);
        if source.is_dir() && entry.file_name() != "results" {
            copy_tree(&source, &target)?;
        } else if shipped("yaml") || shipped("csv") {
            fs::copy(&source, target)?;
        }
    }
    Ok(())
}
