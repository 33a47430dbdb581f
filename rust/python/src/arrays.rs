//! NumPy arrays to the core's types and back.

use std::collections::BTreeMap;

use numpy::{IntoPyArray, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyfrag_core::Mismatch;
use pyfrag_core::batch::{Analyses, Batch};
use pyfrag_core::ground::Motions;
use pyfrag_core::hysteresis::SpringSamples;
use pyfrag_core::stick::Sticks;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Floats<'py> = PyReadonlyArray1<'py, f64>;
pub type Integers<'py> = PyReadonlyArray1<'py, i64>;
pub type Table<'py> = PyReadonlyArray2<'py, f64>;
pub type Parameters<'py> = BTreeMap<String, Floats<'py>>;
pub type NewTable<'py> = Bound<'py, PyArray2<f64>>;

pub fn refuse(mismatch: Mismatch) -> PyErr {
    PyValueError::new_err(mismatch.0)
}

/// A table's cells, row by row. `as_slice` alone would also accept column-major order.
pub fn cells<'a>(table: &'a Table) -> PyResult<&'a [f64]> {
    if !table.is_c_contiguous() {
        return Err(PyValueError::new_err("tables must be C-contiguous"));
    }
    Ok(table.as_slice()?)
}

pub fn new_table(py: Python, cells: Vec<f64>, shape: [usize; 2]) -> PyResult<NewTable> {
    cells.into_pyarray(py).reshape(shape)
}

pub fn spring<'a>(model: &str, parameters: &'a Parameters) -> PyResult<SpringSamples<'a>> {
    let mut given = Vec::new();
    for (name, values) in parameters {
        let strided = |_| PyValueError::new_err(format!("parameter '{name}' must be contiguous"));
        given.push((name.as_str(), values.as_slice().map_err(strided)?));
    }
    SpringSamples::new(model, &given).map_err(refuse)
}

pub fn motions<'a>(
    acceleration: &'a Floats,
    offsets: &'a Integers,
    dt: &'a Floats,
) -> PyResult<Motions<'a>> {
    Motions::new(acceleration.as_slice()?, offsets.as_slice()?, dt.as_slice()?).map_err(refuse)
}

/// The dictionary that describes a batch; `_core.pyi` documents its keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct BatchArrays<'py> {
    springs: Vec<Vec<(String, Parameters<'py>)>>,
    masses: Table<'py>,
    geometric: Table<'py>,
    rayleigh: Table<'py>,
    acceleration: Floats<'py>,
    offsets: Integers<'py>,
    dt: Floats<'py>,
    structure: Integers<'py>,
    motion: Integers<'py>,
    scale: Floats<'py>,
    substeps: Integers<'py>,
    zeros: Integers<'py>,
    #[pyo3(default)]
    dampers: Option<Table<'py>>,
    #[pyo3(default)]
    more_peaks: bool,
}

impl BatchArrays<'_> {
    pub fn batch(&self) -> PyResult<Batch<'_, Sticks<'_>>> {
        let storeys = self.springs.iter().map(|storey| {
            storey.iter().map(|(model, parameters)| spring(model, parameters)).collect()
        });
        let sticks = Sticks::new(
            storeys.collect::<PyResult<_>>()?,
            cells(&self.masses)?,
            cells(&self.geometric)?,
            cells(&self.rayleigh)?.as_chunks().0,
        );
        let analyses = Analyses {
            structure: self.structure.as_slice()?,
            motion: self.motion.as_slice()?,
            scale: self.scale.as_slice()?,
            substeps: self.substeps.as_slice()?,
            zeros: self.zeros.as_slice()?,
        };
        let motions = motions(&self.acceleration, &self.offsets, &self.dt)?;
        let mut sticks = sticks.map_err(refuse)?.with_more_peaks(self.more_peaks);
        if let Some(dampers) = &self.dampers {
            sticks = sticks.with_dampers(cells(dampers)?.as_chunks().0).map_err(refuse)?;
        }
        Batch::new(sticks, motions, analyses).map_err(refuse)
    }
}
