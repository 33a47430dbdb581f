//! NumPy arrays to the core's types and back.

use std::collections::BTreeMap;

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayMethods, PyUntypedArrayMethods};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyfrag_core::batch::{Analyses, Batch, Structures};
use pyfrag_core::ground::Motions;
use pyfrag_core::hysteresis::SpringSamples;
use pyfrag_core::queue::Responses;
use pyfrag_core::simd::InstructionSet;
use pyfrag_core::{Mismatch, require};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pub type Floats<'py> = PyReadonlyArray1<'py, f64>;
pub type Integers<'py> = PyReadonlyArray1<'py, i64>;
pub type Table<'py> = PyReadonlyArray2<'py, f64>;
pub type Parameters<'py> = BTreeMap<String, Floats<'py>>;
pub type Column<'py, T> = Bound<'py, PyArray1<T>>;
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

/// A model's name and its parameters.
pub type Model<'py> = (String, Parameters<'py>);

pub fn springs<'a>(models: &'a [Model]) -> PyResult<Vec<SpringSamples<'a>>> {
    models.iter().map(|(model, parameters)| spring(model, parameters)).collect()
}

/// The keys of a batch that are the same for any structure; `_core.pyi` documents them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct AnalysisArrays<'py> {
    acceleration: Floats<'py>,
    offsets: Integers<'py>,
    dt: Floats<'py>,
    structure: Integers<'py>,
    motion: Integers<'py>,
    scale: Floats<'py>,
    substeps: Integers<'py>,
    zeros: Integers<'py>,
}

impl AnalysisArrays<'_> {
    pub fn batch<S: Structures>(&self, structures: S) -> PyResult<Batch<'_, S>> {
        let analyses = Analyses {
            structure: self.structure.as_slice()?,
            motion: self.motion.as_slice()?,
            scale: self.scale.as_slice()?,
            substeps: self.substeps.as_slice()?,
            zeros: self.zeros.as_slice()?,
        };
        let motions = motions(&self.acceleration, &self.offsets, &self.dt)?;
        Batch::new(structures, motions, analyses).map_err(refuse)
    }
}

/// The instruction set that `path` names, by default the widest. "plain" gives none.
pub fn instructions(path: Option<&str>) -> PyResult<Option<InstructionSet>> {
    let named = |set: &InstructionSet| path.is_none_or(|name| name == set.name);
    let instructions = InstructionSet::available().into_iter().find(named);
    require(instructions.is_some() || path == Some("plain"), "this processor has no such path")
        .map_err(refuse)?;
    Ok(instructions)
}

pub type ResponseArrays<'py> = (Column<'py, u8>, Column<'py, i64>, Vec<NewTable<'py>>);

pub fn response_arrays(py: Python, found: Responses) -> PyResult<ResponseArrays> {
    let rows = found.status.len();
    let table = |(columns, cells)| new_table(py, cells, [rows, columns]);
    let tables = found.tables.into_iter().map(table).collect::<PyResult<_>>()?;
    Ok((found.status.into_pyarray(py), found.steps.into_pyarray(py), tables))
}
