//! [`shockdrop::Case`].

use crate::error::without_gil;
use numpy::{PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::prelude::*;
use std::path::PathBuf;

#[pyclass(frozen, module = "shockdrop._native")]
pub struct Case(pub shockdrop::Case);

#[pymethods]
impl Case {
    #[staticmethod]
    fn find(py: Python, name: PathBuf) -> PyResult<Case> {
        without_gil(py, || shockdrop::Case::find(name)).map(Case)
    }

    #[staticmethod]
    fn from_toml(py: Python, text: &str) -> PyResult<Case> {
        without_gil(py, || shockdrop::Case::from_toml(text)).map(Case)
    }

    fn with_settings(&self, py: Python, settings: Vec<String>) -> PyResult<Case> {
        let settings: Vec<_> = settings.iter().map(String::as_str).collect();
        without_gil(py, || self.0.with(&settings)).map(Case)
    }

    fn with_state(
        &self,
        py: Python,
        arrays: Vec<(String, PyReadonlyArrayDyn<f64>)>,
    ) -> PyResult<Case> {
        let copy = |(name, array): (String, PyReadonlyArrayDyn<f64>)| {
            (name, array.shape().to_vec(), array.as_array().iter().copied().collect())
        };
        let arrays: Vec<_> = arrays.into_iter().map(copy).collect();
        without_gil(py, || self.0.with_state(arrays)).map(Case)
    }

    #[staticmethod]
    fn unpack(py: Python, bytes: &[u8]) -> PyResult<Case> {
        without_gil(py, || shockdrop::Case::unpack(bytes)).map(Case)
    }

    fn pack(&self, py: Python) -> PyResult<Vec<u8>> {
        without_gil(py, || self.0.pack())
    }

    fn column_unit(&self, column: &str) -> Option<&'static str> {
        self.0.column_unit(column)
    }

    fn toml(&self) -> &str {
        self.0.toml()
    }

    fn title(&self) -> &str {
        self.0.title()
    }

    fn fluids(&self) -> Vec<String> {
        self.0.fluids().to_vec()
    }

    fn span(&self) -> (f64, f64) {
        (self.0.start_time(), self.0.end_time())
    }
}
