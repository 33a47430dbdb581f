//! Columns to comma-separated rows, since Python's float formatting would dwarf the kernel.

use numpy::PyReadonlyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::PyBytes;

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Text(Vec<PyBackedStr>),
}

enum Cells<'a> {
    Numbers(numpy::ndarray::ArrayView1<'a, f64>),
    Text(&'a [PyBackedStr]),
}

impl Cells<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(text) => text.len(),
        }
    }
}

/// Rows ending in a line feed. Numbers take their shortest form that reads back exactly, with
/// no ".0"; NaN is an empty field; text is copied as it is.
#[pyfunction]
pub fn csv_rows<'py>(py: Python<'py>, columns: Vec<Column<'py>>) -> PyResult<Bound<'py, PyBytes>> {
    let columns: Vec<_> = columns
        .iter()
        .map(|column| match column {
            Column::Numbers(numbers) => Cells::Numbers(numbers.as_array()),
            Column::Text(text) => Cells::Text(text),
        })
        .collect();
    let rows = columns.first().map_or(0, Cells::len);
    if columns.iter().any(|column| column.len() != rows) {
        return Err(PyValueError::new_err("columns must be equally long"));
    }
    let text = py.detach(|| {
        let mut text = String::with_capacity(rows * columns.len() * 20);
        let mut digits = zmij::Buffer::new();
        for row in 0..rows {
            for column in &columns {
                match column {
                    Cells::Numbers(numbers) if numbers[row].is_nan() => {}
                    Cells::Numbers(numbers) => {
                        let number = digits.format(numbers[row]);
                        text.push_str(number.strip_suffix(".0").unwrap_or(number));
                    }
                    Cells::Text(cells) => text.push_str(&cells[row]),
                }
                text.push(',');
            }
            text.pop();
            text.push('\n');
        }
        text
    });
    Ok(PyBytes::new(py, text.as_bytes()))
}
