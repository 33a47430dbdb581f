//! Frames at rest, pushed over, and under ground motion.

use numpy::IntoPyArray;
use pyfrag_core::batch::Structures;
use pyfrag_core::frame::{Frames, Trace, dynamics, pushover, statics};
use pyfrag_core::require;
use pyo3::prelude::*;

use crate::arrays::{self, AnalysisArrays, Column, Floats, Model, NewTable, ResponseArrays, Table};
use crate::arrays::{cells, new_table, refuse};
use crate::workers;

/// The dictionary that describes frames; `_core.pyi` documents its keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FrameArrays<'py> {
    lines: usize,
    hinges: Vec<Model<'py>>,
    springs: Vec<Vec<Model<'py>>>,
    sections: Table<'py>,
    storeys: Table<'py>,
    rayleigh: Table<'py>,
}

impl FrameArrays<'_> {
    fn frames(&self) -> PyResult<Frames<'_>> {
        Frames::new(
            self.lines,
            arrays::springs(&self.hinges)?,
            self.springs.iter().map(|storey| arrays::springs(storey)).collect::<PyResult<_>>()?,
            cells(&self.sections)?.as_chunks().0,
            cells(&self.storeys)?.as_chunks().0,
            cells(&self.rayleigh)?.as_chunks().0,
        )
        .map_err(refuse)
    }
}

type TraceArrays<'py> = (NewTable<'py>, NewTable<'py>, NewTable<'py>, Column<'py, i64>);

fn trace_arrays<'py>(py: Python<'py>, frames: &Frames, trace: Trace) -> PyResult<TraceArrays<'py>> {
    let springs = [trace.rows, frames.springs().count()];
    Ok((
        new_table(py, trace.sway, [trace.rows, frames.grid().storeys])?,
        new_table(py, trace.displacement, springs)?,
        new_table(py, trace.force, springs)?,
        trace.failed_at.into_pyarray(py),
    ))
}

#[pyfunction]
pub fn frame_flexibility<'py>(
    py: Python<'py>,
    frames: FrameArrays,
    threads: Option<usize>,
) -> PyResult<NewTable<'py>> {
    let frames = frames.frames()?;
    let cells = workers::run(py, threads, |interrupt| statics::flexibility(&frames, interrupt))?;
    new_table(py, cells, [frames.samples(), frames.grid().storeys.pow(2)])
}

#[pyfunction]
pub fn frame_gravity<'py>(
    py: Python<'py>,
    frames: FrameArrays,
    threads: Option<usize>,
) -> PyResult<NewTable<'py>> {
    let frames = frames.frames()?;
    let cells = workers::run(py, threads, |interrupt| statics::gravity(&frames, interrupt))?;
    new_table(py, cells, [frames.samples(), frames.springs().count()])
}

#[pyfunction]
pub fn frame_pushover<'py>(
    py: Python<'py>,
    frames: FrameArrays,
    pattern: Floats,
    targets: Floats,
) -> PyResult<(u8, Column<'py, f64>, TraceArrays<'py>)> {
    let (frames, pattern, targets) = (frames.frames()?, pattern.as_slice()?, targets.as_slice()?);
    let found = workers::run(py, Some(1), |interrupt| {
        pushover::pushover(&frames, pattern, targets, interrupt)
    })?;
    let (status, found) = found.map_err(refuse)?;
    let trace = trace_arrays(py, &frames, found.trace)?;
    Ok((status as u8, found.load.into_pyarray(py), trace))
}

#[pyfunction]
#[pyo3(signature = (frames, analyses, threads, path=None))]
pub fn frame_respond<'py>(
    py: Python<'py>,
    frames: FrameArrays,
    analyses: AnalysisArrays,
    threads: Option<usize>,
    path: Option<&str>,
) -> PyResult<ResponseArrays<'py>> {
    let (batch, instructions) = (analyses.batch(frames.frames()?)?, arrays::instructions(path)?);
    let found =
        workers::run(py, threads, |interrupt| dynamics::respond(&batch, instructions, interrupt))?;
    arrays::response_arrays(py, found)
}

#[pyfunction]
pub fn frame_history<'py>(
    py: Python<'py>,
    frames: FrameArrays,
    analyses: AnalysisArrays,
) -> PyResult<(u8, Column<'py, f64>, NewTable<'py>, NewTable<'py>, TraceArrays<'py>)> {
    let batch = analyses.batch(frames.frames()?)?;
    require(batch.count() == 1, "a history is of one analysis").map_err(refuse)?;
    let (status, found) =
        workers::run(py, Some(1), |interrupt| dynamics::history(&batch, 0, interrupt))?;
    let floors = [found.trace.rows, batch.structures().grid().storeys];
    Ok((
        status as u8,
        found.ground.into_pyarray(py),
        new_table(py, found.velocity, floors)?,
        new_table(py, found.acceleration, floors)?,
        trace_arrays(py, batch.structures(), found.trace)?,
    ))
}
