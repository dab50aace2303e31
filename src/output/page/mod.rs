//! A run's page: `index.html`, which never changes, and under `page/` the data that it loads.

mod call;
mod pictures;
mod stream;

use super::file::write_whole;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::text::escaped;
use call::{CALL, write_call};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use stream::Stream;

pub(crate) const INDEX: &str = "index.html";
const DATA: &str = "page";
const STATUS: &str = "status.jsonp";
/// Tells our page from a user's own.
const SIGNATURE: &str = r#"<meta name="generator" content="shockdrop">"#;

macro_rules! files {
    ($($name:literal),+) => {
        [$(($name, include_str!(concat!("../../../page/", $name)))),+]
    };
}

/// The page with its style and scripts in it.
fn html(title: &str) -> String {
    let [(_, page), (_, style)] = files!["index.html", "style.css"];
    let mut page = page.replace(
        r#"<link rel="stylesheet" href="style.css">"#,
        &format!("<style>\n{style}</style>"),
    );
    for (name, code) in files![
        "common.js",
        "address.js",
        "feed.js",
        "scale.js",
        "drawing.js",
        "picture.js",
        "pane.js",
        "viewer.js",
        "player.js",
        "curve.js",
        "plot.js",
        "charts.js",
        "report.js",
        "main.js"
    ] {
        let tag = format!(r#"<script src="{name}"></script>"#);
        page = page.replace(&tag, &format!("<script>\n{code}</script>"));
    }
    page.replacen("<title>shockdrop", &format!("<title>{}", escaped(title)), 1)
}

fn milliseconds() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_millis() as u64)
}

/// A folder of numbered pictures.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ImageSeries {
    pub name: String,
    /// From the run's folder.
    pub path: [String; 2],
    /// The output that its first picture shows.
    pub first: usize,
    /// How much lower its pictures' numbers are than their outputs'.
    pub offset: usize,
}

pub(crate) struct Page {
    case: Case,
    /// The run's folder, and that of the data.
    run: PathBuf,
    folder: PathBuf,
    series: Vec<ImageSeries>,
    /// What stays the same. Its `id` tells an open page that the data have begun again.
    head: Value,
    times: Stream,
    rows: Stream,
    /// How far the history has been copied.
    copied: u64,
}

impl Page {
    /// Starts the page in a run's folder afresh, with the outputs at some `times`.
    pub fn create(
        run: &Path,
        case: &Case,
        series: Vec<ImageSeries>,
        times: &[f64],
    ) -> Result<Page> {
        let (index, folder, id) = (run.join(INDEX), run.join(DATA), milliseconds());
        let mut start = Vec::new();
        let _ = File::open(&index).and_then(|file| file.take(1000).read_to_end(&mut start));
        if index.exists() && !String::from_utf8_lossy(&start).contains(SIGNATURE) {
            return Err(Error::input(format!(
                "{} is not shockdrop's, so it stays",
                index.display()
            )));
        }
        let (problem, grid) = (case.problem(), &case.problem().grid);
        let head = json!({
            "id": id,
            "title": case.title(),
            "case": case.toml(),
            "start": case.start_time(),
            "end": case.end_time(),
            "fluids": case.fluids(),
            "grid": format!("{grid} cells{}", grid.remarks()),
            "scheme": problem.scheme.to_string(),
            "physics": problem.physics(),
            "films": series,
            "columns": [],
            "units": [],
        });
        pictures::keep_only(&folder, &series, times.len())?;
        let [frames, rows] = ["times", "history"].map(|name| Stream::create(&folder, name, id));
        let mut page = Page {
            case: case.clone(),
            run: run.into(),
            folder,
            series,
            head,
            times: frames?,
            rows: rows?,
            copied: 0,
        };
        times.iter().try_for_each(|&time| page.add_frame(time))?;
        let title = Some(case.title()).filter(|title| !title.is_empty()).unwrap_or("shockdrop");
        write_whole(&index, |file| file.write_all(html(title).as_bytes()))?;
        Ok(page)
    }

    /// An entry of the status that the page in a run's folder last had.
    fn last(run: &Path, key: &str) -> Option<Value> {
        let text = fs::read_to_string(run.join(DATA).join(STATUS)).ok()?;
        let json = text.strip_prefix(CALL[0])?.strip_suffix(CALL[1])?;
        Some(serde_json::from_str::<Value>(json).ok()?.get_mut(key)?.take())
    }

    /// What it last said of the run.
    pub fn last_report(run: &Path) -> Option<Value> {
        Page::last(run, "run")
    }

    /// The series that it last showed.
    pub fn last_series(run: &Path) -> Vec<ImageSeries> {
        Page::last(run, "films")
            .and_then(|all| serde_json::from_value(all).ok())
            .unwrap_or_default()
    }

    /// The outputs that it shows.
    pub fn frames(&self) -> usize {
        self.times.lines()
    }

    pub fn add_frame(&mut self, time: f64) -> Result<()> {
        let copy = |series| pictures::copy([&self.run, &self.folder], series, self.frames());
        self.series.iter().try_for_each(copy)?;
        self.times.push(&format!("{time:e}\n"))
    }

    /// Takes in the rows that the history has gained.
    pub fn follow_history(&mut self, path: &Path) -> Result<()> {
        let Ok(mut file) = File::open(path).map(BufReader::new) else { return Ok(()) };
        let unreadable = |cause| Error::reading(path, cause);
        file.seek(io::SeekFrom::Start(self.copied)).map_err(unreadable)?;
        let mut line = Vec::new();
        while file.read_until(b'\n', &mut line).map_err(unreadable)? > 0 && line.ends_with(b"\n") {
            if self.copied == 0 {
                let mut table = csv::Reader::from_reader(&line[..]);
                let names = table.byte_headers().into_iter().flatten();
                let names = Vec::from_iter(names.map(String::from_utf8_lossy));
                self.head["units"] = names.iter().map(|name| self.case.column_unit(name)).collect();
                self.head["columns"] = names.into();
            } else {
                self.rows.push(&String::from_utf8_lossy(&line))?;
            }
            self.copied += line.len() as u64;
            line.clear();
        }
        Ok(())
    }

    /// Shows all that was added. `run` has the keys of `summary.json`.
    pub fn publish(&mut self, run: &Value) -> Result<()> {
        let mut status = self.head.clone();
        status["lines"] = json!({ "times": self.times.flush()?, "history": self.rows.flush()? });
        (status["run"], status["written"]) = (run.clone(), milliseconds().into());
        write_call(&self.folder.join(STATUS), &status)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_page_is_one_file_with_its_title_as_text() {
        let page = html("</title><script>");
        assert!(!page.contains("<script src") && !page.contains("stylesheet"));
        assert!(page.contains("<title>&lt;/title&gt;&lt;script&gt;</title>"));
        assert!(page[..1000].contains(SIGNATURE));
    }
}
