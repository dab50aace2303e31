//! A case's own arrays: setting them, and keeping them with a run.

use super::Case;
use super::region::data::{Data, File};
use crate::arrays::{Array, Arrays, describe};
use crate::error::{Error, Result};
use crate::text::quoted;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Case {
    /// This case with a last region whose state comes from arrays, as if `from` named a file of them.
    ///
    /// Each has a name, a shape and its values, like the arrays of `final.npz`: `[ny, nx]` with x
    /// running fastest, `[nx]` in 1D, `[nz, ny, nx]` in 3D, or `[]` for one value everywhere. The state needs the
    /// volume fractions, the velocity, and two of pressure, temperature and density. With the cell
    /// centres `x`, `y` and `z` it may be of another grid.
    ///
    /// ```
    /// let pressure = (0..100).map(|i| 1.0 + 0.01 * f64::from(i)).collect();
    /// let case = shockdrop::Case::shipped("sod")?.with(&["grid.cells=100"])?.with_state([
    ///     ("pressure", vec![100], pressure),
    ///     ("density", vec![], vec![1.0]),
    ///     ("velocity_x", vec![], vec![0.0]),
    /// ])?;
    /// # Ok::<(), shockdrop::Error>(())
    /// ```
    pub fn with_state<Name: Into<String>>(
        &self,
        arrays: impl IntoIterator<Item = (Name, Vec<usize>, Vec<f64>)>,
    ) -> Result<Case> {
        let mut named = Arrays::new();
        for (name, shape, values) in arrays {
            let (name, count) = (name.into(), values.len());
            if shape.iter().try_fold(1, |all: usize, &length| all.checked_mul(length))
                != Some(count)
            {
                let (name, shape) = (quoted(&name), describe(&shape));
                return Err(Error::input(format!(
                    "the array {name} has {count} values, but the shape {shape}"
                )));
            }
            named.insert(name, Array::new(shape, values));
        }
        let file = File::new(named).map_err(|cause| Error::input(cause.to_string()))?;
        let mut files = self.0.files.clone();
        let setting =
            format!("region.{}.from=\"{}\"", self.0.regions.len() + 1, files.insert(file));
        Case::from_source(self.0.source.clone(), &[&setting], files)
    }

    pub(super) fn data(&self) -> impl DoubleEndedIterator<Item = (usize, &Data)> {
        let regions = self.0.regions.iter().enumerate();
        regions.filter_map(|(index, region)| Some((index, region.data()?)))
    }

    /// How far its grid has travelled at the start, in the run that it goes on from.
    pub(crate) fn frame_position(&self) -> f64 {
        let inherited = self.data().find_map(|(_, data)| data.file.frame_position());
        self.problem().followed.and(inherited).unwrap_or(0.0)
    }

    /// The files that its regions start from, by the region's index.
    pub(crate) fn files(&self) -> BTreeMap<usize, Arc<File>> {
        self.data().map(|(index, data)| (index, data.file.clone())).collect()
    }

    /// The copies of those in a run's folder, by name. The names follow from the contents and the
    /// order of the regions alone, so the stored case gives the same ones.
    pub(crate) fn stored_files(&self) -> BTreeMap<String, Arc<File>> {
        let mut named = BTreeMap::new();
        for (_, data) in self.data() {
            named.entry(data.file.name_among(&named)).or_insert_with(|| data.file.clone());
        }
        named
    }

    /// Its text in a run's folder, where each `from` names the copy beside it.
    pub(crate) fn stored_toml(&self) -> String {
        let (mut text, named) = (self.toml().to_string(), self.stored_files());
        for (_, data) in self.data().rev() {
            let name = data.file.name_among(&named);
            text.replace_range(data.place.0.clone(), &format!("\"{name}\""));
        }
        text
    }
}
