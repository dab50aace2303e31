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

    fn centres<'py>(&self, py: Python<'py>) -> [Array<'py>; 3] {
        [self.0.x(), self.0.y(), self.0.z()].map(|along| along.into_pyarray(py))
    }

    fn edges<'py>(&self, py: Python<'py>) -> [Array<'py>; 3] {
        [self.0.x_edges(), self.0.y_edges(), self.0.z_edges()].map(|along| along.into_pyarray(py))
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

    fn png_of(&self, py: Python, image: &str) -> PyResult<Vec<u8>> {
        without_gil(py, || self.0.png_of(image))
    }

    fn view<'py>(&self, py: Python<'py>, image: &str) -> PyResult<Array<'py>> {
        Ok(without_gil(py, || self.0.view(image))?.into_pyarray(py))
    }
}
