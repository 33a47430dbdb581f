//! The private extension module `pyfrag._core`. `pyfrag/_core.pyi` documents its functions.

mod arrays;
mod csv;
mod soil;
mod workers;

use numpy::{IntoPyArray, PyArray1, PyUntypedArrayMethods};
use pyfrag_core::simd::InstructionSet;
use pyfrag_core::stick::{lanes, modes, scalar};
use pyfrag_core::{require, spectra};
use pyo3::prelude::*;
use rayon::prelude::*;

use arrays::{
    BatchArrays, Floats, Integers, NewTable, Parameters, Table, cells, new_table, refuse,
};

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

type Column<'py, T> = Bound<'py, PyArray1<T>>;

#[pyfunction]
#[pyo3(signature = (batch, threads, path=None))]
fn respond<'py>(
    py: Python<'py>,
    batch: BatchArrays,
    threads: Option<usize>,
    path: Option<&str>,
) -> PyResult<(Column<'py, u8>, Column<'py, i64>, Vec<NewTable<'py>>)> {
    let batch = batch.batch()?;
    let named = |set: &InstructionSet| path.is_none_or(|name| name == set.name);
    let instructions = InstructionSet::available().into_iter().find(named);
    require(instructions.is_some() || path == Some("plain"), "this processor has no such path")
        .map_err(refuse)?;
    let found = workers::run(py, threads, |interrupt| match instructions {
        Some(instructions) => lanes::respond(&batch, instructions, interrupt),
        None => scalar::respond(&batch, interrupt),
    })?;
    let table = |(columns, cells)| new_table(py, cells, [batch.count(), columns]);
    let tables = found.tables.into_iter().map(table).collect::<PyResult<_>>()?;
    Ok((found.status.into_pyarray(py), found.steps.into_pyarray(py), tables))
}

#[pyfunction]
fn history<'py>(
    py: Python<'py>,
    batch: BatchArrays,
) -> PyResult<(u8, Column<'py, f64>, Vec<NewTable<'py>>)> {
    let batch = batch.batch()?;
    require(batch.count() == 1, "a history is of one analysis").map_err(refuse)?;
    let (mut ground, storeys) = (vec![0.0], batch.structures().storeys());
    let mut series = [(); 5].map(|()| vec![0.0; storeys]);
    let (status, steps) = workers::run(py, Some(1), |interrupt| {
        scalar::integrate(&batch, 0, interrupt, |acceleration, storeys| {
            ground.push(acceleration);
            series[0].extend(storeys.iter().map(|storey| storey.displacement));
            series[1].extend(storeys.iter().map(|storey| storey.force()));
            series[2].extend(storeys.iter().map(|storey| storey.velocity));
            series[3].extend(storeys.iter().map(|storey| storey.acceleration));
            series[4].extend(storeys.iter().map(|storey| storey.damper_force()));
        })
    })?;
    let tables = series.into_iter().map(|cells| new_table(py, cells, [steps + 1, storeys]));
    Ok((status as u8, ground.into_pyarray(py), tables.collect::<PyResult<_>>()?))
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
    use super::{
        csv::csv_rows, forces, frequencies, history, instruction_sets, respond, soil::shear_waves,
        spectral_displacement, workers::thread_count,
    };

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.add("SOURCE_HASH", env!("PYFRAG_SOURCE_HASH"))?;
        module.add("STATUSES", PyTuple::new(module.py(), STATUSES)?)
    }
}
