//! `shockdrop render`.

mod lines;

use super::console;
use crate::case::Case;
use crate::case::plan::{Colors, Image, Side, Up};
use crate::error::{Error, Result};
use crate::output::file::{entries, numbered, numbered_in, remove_numbered, safe_name};
use crate::output::picture::{self, scale::Scale};
use crate::output::{animation, history_plot, page, saved};
use crate::run::{folder, static_page};
use crate::snapshot::Snapshot;
use crate::solver::grid::AXIS_NAMES;
use crate::solver::view::View;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  shockdrop render DIR                     make its page, draw its lines, and join its pictures into GIFs
  shockdrop render DIR --field pressure --log --range 1e5,4e9 --animate
  shockdrop render DIR --field schlieren --crop 0.008,0.018,-0.004,0.004
  shockdrop render DIR --field speed --outline --mirror bottom --up x
  shockdrop render DIR --field pressure --slice y=0.002
  shockdrop render DIR --field surface --through x
  shockdrop render DIR --line axis --field density
  shockdrop render DIR --history volume_air";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("drawn").args(["field", "line"]).multiple(true))]
pub(super) struct Arguments {
    /// A run's folder
    #[arg(value_name = "DIR")]
    run: PathBuf,
    /// Draw this field from the saved snapshots, or from final.npz if there are none
    #[arg(long, value_name = "NAME")]
    field: Vec<String>,
    /// Draw this field in the half below the axis, or below a mirrored bottom
    #[arg(long, value_name = "NAME", requires = "field")]
    below: Option<String>,
    /// In 3D, the plane to show
    #[arg(long, value_name = "AXIS=METRES", value_parser = plane, requires = "field", conflicts_with = "line")]
    slice: Option<(usize, f64)>,
    /// In 3D, the axis along which the schlieren field or the surface is seen
    #[arg(long, value_name = "AXIS", value_parser = axis, requires = "field", conflicts_with_all = ["line", "slice"])]
    through: Option<usize>,
    /// Draw the liquid's surface over the field
    #[arg(long, requires = "field", conflicts_with = "line")]
    outline: bool,
    /// Add the mirror image beyond this wall
    #[arg(
        long,
        value_enum,
        value_name = "SIDE",
        ignore_case = true,
        value_delimiter = ',',
        requires = "field",
        conflicts_with = "line"
    )]
    mirror: Vec<Side>,
    /// The direction that points up [default: y, or in 3D the later of the picture's axes]
    #[arg(
        long,
        value_enum,
        ignore_case = true,
        allow_hyphen_values = true,
        requires = "field",
        conflicts_with = "line"
    )]
    up: Option<Up>,
    /// Draw this line: its surfaces against time, and an x–t diagram of the pressure or of each --field
    #[arg(long, value_name = "NAME", conflicts_with_all = ["history", "below", "crop", "animate"])]
    line: Vec<String>,
    /// Plot this column of history.csv
    #[arg(long, value_name = "COLUMN")]
    history: Vec<String>,
    /// The two ends of the scale [default: the extremes of all snapshots]
    #[arg(long, value_name = "LOW,HIGH", allow_hyphen_values = true, value_parser = intervals)]
    range: Option<Intervals>,
    /// Use a logarithmic scale
    #[arg(long)]
    log: bool,
    /// The part of the domain to show, in metres along the picture's two axes
    #[arg(long, value_name = "X0,X1[,Y0,Y1]", allow_hyphen_values = true, value_parser = intervals, requires = "field")]
    crop: Option<Intervals>,
    /// The colour map
    #[arg(long, value_enum, ignore_case = true, requires = "drawn")]
    colors: Option<Colors>,
    /// Also join the drawn fields into GIFs
    #[arg(long)]
    animate: bool,
    /// Frames a second in a GIF
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..=50))]
    fps: u32,
    /// Where to write [default: DIR/renders]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Clone)]
struct Intervals(Vec<[f64; 2]>);

fn intervals(text: &str) -> std::result::Result<Intervals, &'static str> {
    let numbers = text
        .trim_matches(['[', ']'])
        .split(',')
        .map(|number| number.trim().parse::<f64>().ok().filter(|n| n.is_finite()));
    match numbers.collect::<Option<Vec<_>>>().as_deref().map(<[f64]>::as_chunks::<2>) {
        Some((pairs @ ([_] | [_, _]), [])) if pairs.iter().all(|[low, high]| low < high) => {
            Ok(Intervals(pairs.to_vec()))
        }
        _ => Err("give pairs of numbers in rising order, with commas between them, like 0,1.5"),
    }
}

fn axis(text: &str) -> std::result::Result<usize, &'static str> {
    AXIS_NAMES
        .iter()
        .position(|name| name.eq_ignore_ascii_case(text.trim()))
        .ok_or("name x, y or z")
}

fn plane(text: &str) -> std::result::Result<(usize, f64), &'static str> {
    const FORM: &str = "give an axis and a coordinate, like z=0";
    let (name, at) = text.split_once('=').ok_or(FORM)?;
    Ok((axis(name)?, at.trim().parse().map_err(|_| FORM)?))
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let run = &arguments.run;
    if !run.join(folder::CASE).exists() {
        return Err(Error::input(format!(
            "{} is not a run's folder: it has no {}",
            run.display(),
            folder::CASE
        )));
    }
    let case = Case::from_file(run.join(folder::CASE))?;
    let out = arguments.out.clone().unwrap_or(run.join(folder::RENDERS));
    let range = match arguments.range.as_ref().map(|range| &range.0[..]) {
        Some(&[[low, _]]) if arguments.log && low <= 0.0 => {
            return Err(Error::input(
                "a logarithmic scale cannot reach 0; start `--range` above 0",
            ));
        }
        Some(&[range]) => Some(range),
        Some(_) => return Err(Error::input("`--range` takes two numbers, like 0,1.5")),
        None => None,
    };
    let usual =
        (arguments.field.is_empty() && !arguments.line.is_empty()).then_some(lines::USUAL_FIELD);
    let images = (arguments.field.iter().map(String::as_str).chain(usual))
        .map(|name| image(arguments, &case, name, range))
        .collect::<Result<Vec<_>>>()?;

    if !arguments.line.is_empty() {
        return lines::draw_named([run, &out], &case, &arguments.line, &images);
    } else if !arguments.history.is_empty() {
        let path = out.join(folder::HISTORY_PLOT);
        history_plot::columns(
            &path,
            &run.join(folder::HISTORY),
            &case,
            &arguments.history,
            range,
            arguments.log,
        )?;
        console::print(&format!("wrote {}", path.display()))?;
    } else if images.is_empty() {
        if range.is_some() || arguments.log {
            return Err(Error::input(
                "`--range` and `--log` need a `--field`, a `--line` or a `--history` to draw",
            ));
        }
        write_page(run, &case)?;
        lines::draw_all([run, &out], &case)?;
        return animate_pictures(run, &out, arguments.fps);
    }
    for image in images {
        let folder = out.join(safe_name(&image.name));
        let frames = draw(&case, &snapshots(run, &case)?, image, &folder)?;
        console::print(&format!("wrote {} in {}", pictures(frames.len()), folder.display()))?;
        if arguments.animate {
            animate(&frames, &folder.with_added_extension("gif"), arguments.fps)?;
        }
    }
    write_page(run, &case)
}

/// The folder may be someone else's, which does not keep it from being drawn elsewhere.
fn write_page(run: &Path, case: &Case) -> Result<()> {
    match static_page::write(run, case) {
        Ok(true) => console::print(&format!("wrote {}", run.join(page::INDEX).display()))?,
        Ok(false) => {}
        Err(error) => console::warning(&format!("no page was made: {error}")),
    }
    Ok(())
}

fn image(arguments: &Arguments, case: &Case, name: &str, range: Option<[f64; 2]>) -> Result<Image> {
    let grid = &case.problem().grid;
    let view = match (arguments.slice, arguments.through) {
        (None, None) => None,
        _ if grid.dimensions < 3 => {
            return Err(Error::input("`--slice` and `--through` are for a 3D run"));
        }
        (Some((axis, at)), _) if !grid.axes[axis].holds(at) => {
            return Err(Error::input(
                "`--slice`: that plane lies outside the grid; give it in metres",
            ));
        }
        (Some((axis, at)), _) => Some(View::slice(grid, axis, at)),
        (_, Some(axis)) => Some(View::Through { axis }),
    };
    let named = |name| Image::named(name, case.problem(), case.fluids());
    let (mut plain, mut crop) = (named(name)?, [None; 3]);
    let view = view.unwrap_or(plain.view);
    for (axis, &ends) in view.axes().into_iter().zip(arguments.crop.iter().flat_map(|crop| &crop.0))
    {
        crop[axis] = Some(ends);
    }
    if let Some(name) = &arguments.below {
        let below = Image { crop, ..named(name)? };
        plain.name = format!("{}-{}", plain.name, below.name);
        plain.below = Some(Box::new(below));
    }
    let image = Image {
        log: plain.log || arguments.log,
        range,
        crop,
        colors: arguments.colors,
        outline: arguments.outline,
        mirror: arguments.mirror.clone(),
        up: arguments.up,
        ..plain
    }
    .seen(view);
    match image.defect(grid) {
        Some((key, cause, remedy)) => Err(Error::input(format!("`--{key}`: {cause}; {remedy}"))),
        None => Ok(image),
    }
}

fn snapshots(run: &Path, case: &Case) -> Result<Vec<Snapshot>> {
    let mut saved = saved::series(&run.join(folder::FIELDS));
    if saved.is_empty() {
        saved.extend(Some(run.join(folder::FINAL)).filter(|path| path.exists()));
        let advice = "to save every output, set fields = [\"npz\"] in [output]";
        if saved.is_empty() {
            return Err(Error::input(format!("{} holds no snapshot; {advice}", run.display())));
        }
        console::warning(&format!("only the final state was saved; {advice}"));
    }
    saved.par_iter().map(|path| Snapshot::open(case, path)).collect()
}

/// Draws each snapshot, all on one scale.
fn draw(
    case: &Case,
    snapshots: &[Snapshot],
    mut image: Image,
    folder: &Path,
) -> Result<Vec<PathBuf>> {
    let ranges = image.halves().map(|half| common_range(case, snapshots, [&image, half]));
    let ranges = ranges.collect::<Result<Vec<_>>>()?;
    image.range = ranges[0];
    if let Some(below) = &mut image.below {
        below.range = ranges[1];
    }
    let frame = |(index, saved): (usize, &Snapshot)| {
        let path = numbered(folder, index, "png");
        saved.draw(&image)?.save(&path).map(|()| path)
    };
    // Frames of an earlier, longer run would pass for part of this one.
    remove_numbered(folder, snapshots.len(), "png")?;
    snapshots.par_iter().with_min_len(in_turn(case)).enumerate().map(frame).collect()
}

/// The fewest snapshots that a thread takes. The fields of a 3D one are too large for each thread to hold its own.
fn in_turn(case: &Case) -> usize {
    if case.grid().dimensions == 3 { usize::MAX } else { 1 }
}

/// The range of one half of an image: its own, or else that of all snapshots.
fn common_range(
    case: &Case,
    snapshots: &[Snapshot],
    [image, half]: [&Image; 2],
) -> Result<Option<[f64; 2]>> {
    if half.range.is_some() || picture::fixed_range(&case.grid(), half).is_some() {
        return Ok(half.range);
    }
    let ends = |saved: &Snapshot| {
        Ok(picture::shown_extremes(case, [image, half], &saved.seen(picture::wanted(case, half))?))
    };
    let ends =
        snapshots.par_iter().with_min_len(in_turn(case)).map(ends).collect::<Result<Vec<_>>>()?;
    Ok(Some(Scale::fit(None, half.log, ends.into_iter().flatten().flatten()).range))
}

fn animate_pictures(run: &Path, out: &Path, per_second: u32) -> Result<()> {
    let mut found = false;
    for folder in entries(&run.join(folder::IMAGES)) {
        let frames = numbered_in(&folder).into_iter().map(|(_, path)| path);
        let frames: Vec<_> =
            frames.filter(|path| path.extension().is_some_and(|ending| ending == "png")).collect();
        if let Some(name) = folder.file_name().filter(|_| !frames.is_empty()) {
            animate(&frames, &out.join(name).with_added_extension("gif"), per_second)?;
            found = true;
        }
    }
    if !found {
        let run = run.display();
        console::warning(&format!("{run} has no pictures to join; draw some with `--field`"));
    }
    Ok(())
}

fn animate(frames: &[PathBuf], path: &Path, per_second: u32) -> Result<()> {
    animation::write(path, frames, per_second)?;
    console::print(&format!("wrote {} from {}", path.display(), pictures(frames.len())))
}

fn pictures(count: usize) -> String {
    format!("{count} picture{}", if count == 1 { "" } else { "s" })
}
