//! Sticks under ground motion.

use numpy::IntoPyArray;
use pyfrag_core::require;
use pyfrag_core::stick::{Sticks, lanes, scalar};
use pyo3::prelude::*;

use crate::arrays::{self, AnalysisArrays, Column, Model, NewTable, ResponseArrays, Table};
use crate::arrays::{cells, new_table, refuse};
use crate::workers;

/// The keys of a batch that describe its sticks; `_core.pyi` documents them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct StickArrays<'py> {
    springs: Vec<Vec<Model<'py>>>,
    masses: Table<'py>,
    geometric: Table<'py>,
    rayleigh: Table<'py>,
    #[pyo3(default)]
    dampers: Option<Table<'py>>,
    #[pyo3(default)]
    more_peaks: bool,
}

impl StickArrays<'_> {
    fn sticks(&self) -> PyResult<Sticks<'_>> {
        let sticks = Sticks::new(
            self.springs.iter().map(|storey| arrays::springs(storey)).collect::<PyResult<_>>()?,
            cells(&self.masses)?,
            cells(&self.geometric)?,
            cells(&self.rayleigh)?.as_chunks().0,
        );
        let sticks = sticks.map_err(refuse)?.with_more_peaks(self.more_peaks);
        match &self.dampers {
            Some(dampers) => sticks.with_dampers(cells(dampers)?.as_chunks().0).map_err(refuse),
            None => Ok(sticks),
        }
    }
}

#[pyfunction]
#[pyo3(signature = (batch, threads, path=None))]
pub fn respond<'py>(
    batch: &Bound<'py, PyAny>,
    threads: Option<usize>,
    path: Option<&str>,
) -> PyResult<ResponseArrays<'py>> {
    let (py, sticks, analyses): (_, StickArrays, AnalysisArrays) =
        (batch.py(), batch.extract()?, batch.extract()?);
    let (batch, instructions) = (analyses.batch(sticks.sticks()?)?, arrays::instructions(path)?);
    let found = workers::run(py, threads, |interrupt| match instructions {
        Some(instructions) => lanes::respond(&batch, instructions, interrupt),
        None => scalar::respond(&batch, interrupt),
    })?;
    arrays::response_arrays(py, found)
}

#[pyfunction]
pub fn history<'py>(
    batch: &Bound<'py, PyAny>,
) -> PyResult<(u8, Column<'py, f64>, Vec<NewTable<'py>>)> {
    let (py, sticks, analyses): (_, StickArrays, AnalysisArrays) =
        (batch.py(), batch.extract()?, batch.extract()?);
    let batch = analyses.batch(sticks.sticks()?)?;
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
