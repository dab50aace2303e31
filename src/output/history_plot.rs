//! Plots of `history.csv`.

use super::csv::read_columns;
use super::picture::plot::{self, Curve, Plot};
use crate::case::Case;
use crate::case::plan::Probe;
use crate::error::{Error, Result};
use crate::text;
use std::path::Path;

/// The overview shows so many plots of probes, each with as many curves as there are colours.
const PROBE_PLOTS: [usize; 2] = [4, 8];

pub(super) struct Table {
    columns: Vec<(String, Vec<f64>)>,
    times: Vec<f64>,
    time_label: String,
}

impl Table {
    pub fn read(history: &Path) -> Result<Table> {
        let columns = read_columns(history)?;
        let times = &columns
            .iter()
            .find(|(name, _)| name == "time")
            .ok_or_else(|| Error::reading(history, "it has no column `time`"))?
            .1;
        let (unit, prefix) =
            text::prefix(times.iter().fold(0.0, |most, time| time.abs().max(most)));
        Ok(Table {
            times: times.iter().map(|time| time / unit).collect(),
            time_label: format!("t ({prefix}s)"),
            columns,
        })
    }

    pub fn column(&self, name: &str) -> Option<&[f64]> {
        self.columns.iter().find(|(known, _)| known == name).map(|(_, values)| &values[..])
    }

    /// Some values, one for each row, against time.
    pub fn against_time(&self, name: &str, values: &[f64]) -> Curve {
        Curve::line(name, self.times.iter().copied().zip(values.iter().copied()))
    }

    fn curve(&self, column: &str, name: &str) -> Option<Curve> {
        Some(self.against_time(name, self.column(column)?))
    }

    pub fn plot(&self, label: &str, curves: Vec<Curve>) -> Plot {
        Plot { labels: [self.time_label.clone(), label.into()], curves, ..Plot::default() }
    }
}

/// A name with the unit of a column.
fn caption(case: &Case, name: &str, column: &str) -> String {
    text::caption(name, case.column_unit(column).unwrap_or_default())
}

/// One picture of the most telling columns.
pub(crate) fn overview(path: &Path, history: &Path, case: &Case) -> Result<()> {
    let table = Table::read(history)?;
    let each_fluid = |prefix: &str| {
        case.fluids()
            .iter()
            .filter_map(|name| table.curve(&format!("{prefix}_{name}"), name))
            .collect()
    };
    let extremes = |name: &str| {
        let curves: Vec<_> = [("max", "highest"), ("min", "lowest")]
            .iter()
            .filter_map(|(end, word)| table.curve(&format!("{name}_{end}"), word))
            .collect();
        let positive = curves.iter().flat_map(|curve| &curve.points).all(|point| point.1 > 0.0);
        Plot { log: [false, positive], ..table.plot(&caption(case, name, name), curves) }
    };
    let mut volumes: Vec<Curve> = each_fluid("volume");
    // A fluid that starts as a trace, like an inflow's, has no volume to compare with.
    let first = |curve: &Curve| curve.points.first().map_or(0.0, |point| point.1);
    let domain: f64 = volumes.iter().map(first).sum();
    volumes.retain(|curve| first(curve) > 1e-6 * domain);
    for curve in &mut volumes {
        let initial = first(curve);
        curve.points.iter_mut().for_each(|point| point.1 /= initial);
    }
    let forces =
        case.body_names().take(8).filter_map(|name| table.curve(&format!("force_x_{name}"), name));
    let mut plots = vec![
        extremes("pressure"),
        extremes("temperature"),
        table.plot("volume / initial volume", volumes),
        table.plot("centroid x (m)", each_fluid("centroid_x")),
        table.plot("drag coefficient", table.curve("drag_coefficient", "").into_iter().collect()),
        table.plot(&caption(case, "force along x", "force_x"), forces.collect()),
    ];
    let probes = &case.plan().content.probes;
    for (index, some) in probes.chunks(PROBE_PLOTS[1]).take(PROBE_PLOTS[0]).enumerate() {
        let curve =
            |probe: &Probe| table.curve(&format!("probe_{}_pressure", probe.name), &probe.name);
        let mut plot =
            table.plot("pressure at the probes (Pa)", some.iter().filter_map(curve).collect());
        if some.len() < probes.len() {
            let first = index * PROBE_PLOTS[1];
            plot.note =
                format!("probes {} to {} of {}", first + 1, first + some.len(), probes.len());
        }
        plots.push(plot);
    }
    plots.retain(|plot| !plot.curves.is_empty());
    plot::write(path, &plots)
}

/// One plot of the named columns.
pub(crate) fn columns(
    path: &Path,
    history: &Path,
    case: &Case,
    names: &[String],
    range: Option<[f64; 2]>,
    log: bool,
) -> Result<()> {
    let table = Table::read(history)?;
    let (alone, unit) = (names.len() == 1, case.column_unit(&names[0]));
    let have_one_unit = names.iter().all(|name| case.column_unit(name) == unit);
    let curve = |name: &String| {
        let label = if have_one_unit { name.clone() } else { caption(case, name, name) };
        table.curve(name, if alone { "" } else { &label }).ok_or_else(|| {
            let known: Vec<_> = table.columns.iter().map(|(name, _)| name).collect();
            Error::input(format!(
                "the history has no column {}; {}",
                text::quoted(name),
                text::suggestion(name, &known)
            ))
        })
    };
    let label = match have_one_unit {
        true => caption(case, if alone { &names[0] } else { "value" }, &names[0]),
        false => "value".into(),
    };
    let plot = table.plot(&label, names.iter().map(curve).collect::<Result<_>>()?);
    plot::write(
        path,
        &[Plot { title: case.title().into(), ranges: [None, range], log: [false, log], ..plot }],
    )
}
