//! The numerical core of pyfrag, free of Python types. docs/kernel.md explains the scheme.
//!
//! Constructors check shapes and indices, so that nothing panics later. Physical ranges
//! (positive masses and the like) are checked in Python, where the message can name the input.

pub mod batch;
mod clock;
pub mod frame;
pub mod ground;
pub mod hysteresis;
pub mod newmark;
pub mod queue;
pub mod simd;
pub mod soil;
pub mod spectra;
pub mod stick;

use std::sync::atomic::{AtomicBool, Ordering};

/// Arrays that do not fit together.
#[derive(Debug)]
pub struct Mismatch(pub String);

/// `Ok` if `condition` holds, otherwise a mismatch that states the `rule`.
pub fn require(condition: bool, rule: &str) -> Result<(), Mismatch> {
    condition.then_some(()).ok_or_else(|| Mismatch(rule.into()))
}

/// Asks long work to stop. Results are incomplete once it has been raised.
#[derive(Default)]
pub struct Interrupt(AtomicBool);

impl Interrupt {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
