//! Shear waves in soil columns.

use numpy::{Complex64, IntoPyArray, PyArray3, PyArrayMethods, PyUntypedArrayMethods};
use numpy::{PyReadonlyArray2, PyReadonlyArray3};
use pyfrag_core::{require, soil};
use pyo3::prelude::*;

use crate::arrays::{Floats, refuse};

/// Runs on the caller's thread: Python hands over blocks that take about a millisecond.
#[pyfunction]
pub fn shear_waves<'py>(
    py: Python<'py>,
    ground: PyReadonlyArray3<'py, f64>,
    omega: Floats<'py>,
    rock: PyReadonlyArray2<'py, Complex64>,
    strains: bool,
) -> PyResult<Bound<'py, PyArray3<Complex64>>> {
    let (columns, layers) = (ground.shape()[0], ground.shape()[1].saturating_sub(1));
    let packed = ground.is_c_contiguous() && rock.is_c_contiguous() && ground.shape()[2] == 4;
    require(packed, "ground and rock must be C-contiguous, with four properties")
        .map_err(refuse)?;
    let (ground, omega, rock) = (ground.as_slice()?, omega.as_slice()?, rock.as_slice()?);
    let found = py.detach(|| soil::shear_waves(ground.as_chunks().0, layers, omega, rock, strains));
    let shape = [columns, if strains { layers } else { 1 }, omega.len()];
    found.map_err(refuse)?.into_pyarray(py).reshape(shape)
}
