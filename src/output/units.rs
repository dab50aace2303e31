//! The unit of each column of the history.

use crate::case::Case;
use crate::field::Field;

/// Of a whole body of fluid, for a metre of one unbounded direction, and for a metre of each of two.
const AMOUNTS: [(&str, [&str; 3]); 5] = [
    ("mass", ["kg", "kg/m", "kg/m²"]),
    ("volume", ["m³", "m²", "m"]),
    ("momentum", ["N s", "N s/m", "N s/m²"]),
    ("energy", ["J", "J/m", "J/m²"]),
    ("force", ["N", "N/m", "N/m²"]),
];

impl Case {
    /// The unit of a column of this case's `history.csv`. It is empty for a pure number, and `None` for a
    /// name that no history has.
    ///
    /// ```
    /// let case = shockdrop::Case::shipped("sod")?;
    /// assert_eq!(case.column_unit("energy"), Some("J/m²"));
    /// # Ok::<(), shockdrop::Error>(())
    /// ```
    pub fn column_unit(&self, column: &str) -> Option<&'static str> {
        let grid = &self.problem().grid;
        let unbounded = 3 - grid.dimensions - grid.rings() as usize;
        // The names that users choose come after the first word, and before a probe's field.
        Some(match column.split('_').next()? {
            "time" | "dt" => "s",
            "step" | "drag" => "",
            "pressure" => Field::Pressure.unit(),
            "temperature" => Field::Temperature.unit(),
            "velocity" => Field::Speed.unit(),
            "frame" if column == "frame_velocity" => Field::Speed.unit(),
            "centroid" | "line" | "frame" => "m",
            "probe" => {
                let column = column.strip_suffix("_peak").unwrap_or(column);
                let mut fields = super::history::probed_fields(grid.dimensions);
                fields.find(|field| column.ends_with(&field.name(&[])))?.unit()
            }
            word => AMOUNTS.iter().find(|(amount, _)| *amount == word)?.1[unbounded],
        })
    }
}
