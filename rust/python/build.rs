//! Stages the shipped studies where maturin can put them inside the wheel's package, and hashes
//! the Rust sources, since two builds of the same code differ in their bytes.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;
const FNV_PRIME: u64 = 0x100_0000_01b3;

fn main() -> io::Result<()> {
    // The manifests are left out, since maturin may rewrite them for a source distribution.
    let mut hash = FNV_START;
    for sources in ["../core/src", "src"] {
        println!("cargo::rerun-if-changed={sources}");
        hash = hash_tree(hash, Path::new(sources))?;
    }
    println!("cargo::rustc-env=PYFRAG_SOURCE_HASH={hash:016x}");
    stage_specs()
}

fn hash_tree(mut hash: u64, folder: &Path) -> io::Result<u64> {
    let mut entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name());
        let name = name.to_string_lossy();
        if name.starts_with('.') {
            continue;
        }
        if path.is_dir() {
            hash = hash_tree(hash, &path)?;
        } else if name.ends_with(".rs") {
            hash = hash_text(hash_text(hash, name.as_bytes()), &fs::read(path)?);
        }
    }
    Ok(hash)
}

/// FNV-1a, without carriage returns. The standard hasher may change with the version of Rust.
fn hash_text(hash: u64, text: &[u8]) -> u64 {
    let bytes = text.iter().filter(|&&byte| byte != b'\r').chain(&[0]);
    bytes.fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(FNV_PRIME))
}

fn stage_specs() -> io::Result<()> {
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
        } else if shipped("yaml") || shipped("csv") || shipped("py") {
            fs::copy(&source, target)?;
        }
    }
    Ok(())
}
