//! [`shockdrop::Snapshot`].

use crate::case::Case;
use crate::error::without_gil;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use std::path::PathBuf;

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Snapshot(pub shockdrop::Snapshot);

#[pymethods]
impl Snapshot {
    #[staticmethod]
    fn open(py: Python, case: &Case, path: PathBuf) -> PyResult<Snapshot> {
        without_gil(py, || shockdrop::Snapshot::open(&case.0, path)).map(Snapshot)
    }

    fn time(&self) -> f64 {
        self.0.time()
    }

    fn centres<'py>(&self, py: Python<'py>) -> (Array<'py>, Array<'py>) {
        (self.0.x().into_pyarray(py), self.0.y().into_pyarray(py))
    }

    fn edges<'py>(&self, py: Python<'py>) -> (Array<'py>, Array<'py>) {
        (self.0.x_edges().into_pyarray(py), self.0.y_edges().into_pyarray(py))
    }

    fn field_names(&self) -> Vec<String> {
        self.0.field_names()
    }

    fn field<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Array<'py>> {
        Ok(without_gil(py, || self.0.field(name))?.into_pyarray(py))
    }

    fn field_label(&self, py: Python, name: &str) -> PyResult<(String, &'static str)> {
        without_gil(py, || self.0.field_label(name))
    }

    /// Each polyline has its x and y in turn.
    fn surface<'py>(&self, py: Python<'py>) -> PyResult<Vec<Array<'py>>> {
        let polylines = without_gil(py, || self.0.surface())?;
        Ok(polylines.into_iter().map(|points| points.into_flattened().into_pyarray(py)).collect())
    }

    fn png(&self, py: Python, name: &str) -> PyResult<Vec<u8>> {
        without_gil(py, || self.0.png(name))
    }
}
