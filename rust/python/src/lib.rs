//! The private extension module `pyfrag._core`. `pyfrag/_core.pyi` documents its functions.

mod arrays;
mod csv;
mod frame;
mod soil;
mod stick;
mod workers;

use numpy::{IntoPyArray, PyUntypedArrayMethods};
use pyfrag_core::simd::InstructionSet;
use pyfrag_core::spectra;
use pyfrag_core::stick::modes;
use pyo3::prelude::*;
use rayon::prelude::*;

use arrays::{Column, Floats, Integers, NewTable, Parameters, Table, cells, new_table, refuse};

/// Fewer steps than this take less time than starting a thread pool is worth.
const FEW_STEPS: usize = 1_000_000;

#[pyfunction]
#[pyo3(signature = (model, parameters, displacements, threads=None))]
fn forces<'py>(
    py: Python<'py>,
    model: &str,
    parameters: Parameters,
    displacements: Floats,
    threads: Option<usize>,
) -> PyResult<NewTable<'py>> {
    let (springs, path) = (arrays::spring(model, &parameters)?, displacements.as_slice()?);
    let mut forces = vec![0.0; springs.rows() * path.len()];
    let trace = |(sample, row)| springs.get(sample).trace(path, row);
    if forces.len() < FEW_STEPS {
        py.detach(|| forces.chunks_mut(path.len().max(1)).enumerate().for_each(trace));
    } else {
        workers::run(py, threads, |interrupt| {
            let rows = forces.par_chunks_mut(path.len()).enumerate();
            rows.filter(|_| !interrupt.is_raised()).for_each(|(sample, row)| {
                springs.get(sample).trace(path, row);
            });
        })?;
    }
    new_table(py, forces, [springs.rows(), path.len()])
}

#[pyfunction]
fn frequencies<'py>(
    py: Python<'py>,
    masses: Table,
    stiffnesses: Table,
    modes: Vec<usize>,
    threads: Option<usize>,
) -> PyResult<NewTable<'py>> {
    let (samples, storeys) = (masses.shape()[0], masses.shape()[1]);
    let (masses, stiffnesses) = (cells(&masses)?, cells(&stiffnesses)?);
    let found = workers::run(py, threads, |interrupt| {
        modes::frequencies(masses, stiffnesses, storeys, &modes, interrupt)
    })?;
    new_table(py, found.map_err(refuse)?, [samples, modes.len()])
}

#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    InstructionSet::available().iter().map(|set| set.name).collect()
}

#[pyfunction]
#[expect(clippy::too_many_arguments, reason = "three of them are one set of motions")]
fn spectral_displacement<'py>(
    py: Python<'py>,
    acceleration: Floats,
    offsets: Integers,
    dt: Floats,
    motion: Integers,
    periods: Floats,
    damping: f64,
    threads: Option<usize>,
) -> PyResult<Column<'py, f64>> {
    let motions = arrays::motions(&acceleration, &offsets, &dt)?;
    let (motion, periods) = (motion.as_slice()?, periods.as_slice()?);
    let peaks = workers::run(py, threads, |interrupt| {
        spectra::spectral_displacement(&motions, motion, periods, damping, interrupt)
    })?;
    Ok(peaks.map_err(refuse)?.into_pyarray(py))
}

#[pymodule]
mod _core {
    use pyfrag_core::newmark::STATUSES;
    use pyo3::prelude::*;
    use pyo3::types::PyTuple;

    #[pymodule_export]
    use super::frame::{
        frame_flexibility, frame_gravity, frame_history, frame_pushover, frame_respond,
    };
    #[pymodule_export]
    use super::{
        csv::csv_rows, forces, frequencies, instruction_sets, soil::shear_waves,
        spectral_displacement, stick::history, stick::respond, workers::thread_count,
    };

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("SOURCE_HASH", env!("PYFRAG_SOURCE_HASH"))?;
        module.add("STATUSES", PyTuple::new(module.py(), STATUSES)?)
    }
}
