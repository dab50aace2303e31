//! Reads an entry of `output.images`.

use super::direction::require_axes;
use super::keys;
use super::output::Reader;
use crate::case::plan::Image;
use crate::case::syntax::key::Key;
use crate::case::syntax::mistake::Checked;
use crate::case::syntax::node::{Node, Table, unique};
use crate::field::Field;
use crate::solver::grid::AXIS_NAMES;
use crate::solver::view::View;
use crate::text::{number, quoted};
use clap::ValueEnum;

/// The value that the command line has under the same word.
fn choice<T: ValueEnum>(node: &Node, words: &'static [&'static str]) -> Checked<T> {
    Ok(T::from_str(node.word(words)?, false).expect("the command line has the same words"))
}

impl Reader<'_> {
    /// An image without a `name` whose field's is taken gets its view's after that.
    pub fn images(&self, nodes: Vec<Node>) -> Checked<Vec<Image>> {
        let mut taken = Vec::new();
        let image = |node: &Node| {
            let mut image = self.image(node, keys::IMAGE)?;
            let is_named = node.is_table() && node.table(keys::IMAGE)?.get("name").is_some();
            match image.view {
                _ if is_named || !taken.contains(&image.name) => {}
                View::Slice { axis, .. } => image.name += &format!("-slice-{}", AXIS_NAMES[axis]),
                View::Through { axis } => image.name += &format!("-through-{}", AXIS_NAMES[axis]),
                View::Whole => {}
            }
            taken.push(image.name.clone());
            Ok(image)
        };
        unique(nodes, image, |image| &image.name)
    }

    fn view(&self, table: &Table) -> Checked<Option<View>> {
        let grid = &self.problem.grid;
        let node = match (table.get("slice"), table.get("through")) {
            (None, None) => return Ok(None),
            (Some(node), _) | (_, Some(node)) if grid.dimensions < 3 => {
                return Err(node.mistake(format!("`{}` is for a 3D grid", node.name), "remove it"));
            }
            (Some(_), Some(node)) => {
                return Err(node.mistake("this image has both `slice` and `through`", "keep one"));
            }
            (None, Some(node)) => {
                let word = node.word(keys::AXES)?;
                return Ok(AXIS_NAMES
                    .iter()
                    .position(|&name| name == word)
                    .map(|axis| View::Through { axis }));
            }
            (Some(node), None) => node,
        };
        let plane = node.table(keys::SLICE)?;
        let given =
            Vec::from_iter((0..3).filter_map(|axis| Some((axis, plane.get(AXIS_NAMES[axis])?))));
        let [(axis, coordinate)] = given[..] else {
            return Err(node.mistake(
                "a slice needs exactly one of `x`, `y` and `z`",
                "write it like { z = 0 }",
            ));
        };
        let [low, high] = grid.axes[axis].range;
        let rule = format!("within the grid, from {} to {}", number(low, 9), number(high, 9));
        let at = coordinate.number_that(self.scope, &rule, |at| grid.axes[axis].holds(at))?;
        Ok(Some(View::slice(grid, axis, at)))
    }

    fn image(&self, node: &Node, keys: &'static [Key]) -> Checked<Image> {
        let plain = |node: &Node| {
            let name = node.text()?;
            let field = Field::find(name, Field::drawn(self.problem), self.fluids);
            let field = field.map_err(|remedy| {
                node.mistake(format!("unknown field {}", quoted(name)), remedy)
            })?;
            Ok(Image::of(field, &self.problem.grid, self.fluids))
        };
        if !node.is_table() {
            return plain(node);
        }
        let table = node.table(keys)?;
        let plain = plain(&table.need("field")?)?;
        let crop = table.section("crop", keys::CROP)?;
        require_axes(&crop, self.problem.grid.dimensions)?;
        let interval = |table: &Table, key: &str| table.read(key, |node| node.interval(self.scope));
        let sides = table.read("mirror", |node| match node.text() {
            Ok(_) => Ok(vec![node]),
            Err(_) => node.items(2),
        })?;
        let below = table.read("below", |node| self.image(&node, keys::HALF).map(Box::new))?;
        let usual_name =
            below.iter().fold(plain.name, |name, below| format!("{name}-{}", below.name));
        let image = Image {
            name: table.read("name", |node| node.label())?.map_or(usual_name, String::from),
            below,
            log: table
                .read("scale", |node| node.word(keys::SCALES))?
                .map_or(plain.log, |scale| scale == "log"),
            range: interval(&table, "range")?,
            crop: [interval(&crop, "x")?, interval(&crop, "y")?, interval(&crop, "z")?],
            view: plain.view,
            colors: table.read("colors", |node| choice(&node, keys::COLORS))?,
            outline: table.read("outline", |node| node.flag())?.unwrap_or(false),
            mirror: sides
                .iter()
                .flatten()
                .map(|node| choice(node, keys::SIDES))
                .collect::<Checked<_>>()?,
            up: table.read("up", |node| choice(&node, keys::DIRECTIONS))?,
            field: plain.field,
        }
        .seen(self.view(&table)?.unwrap_or(plain.view));
        match image.defect(&self.problem.grid) {
            Some((key, cause, remedy)) => {
                Err(table.get(key).unwrap_or(*node).mistake(cause, remedy))
            }
            None => Ok(image),
        }
    }
}
