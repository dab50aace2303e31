//! Reads an entry of `output.images`.

use super::direction::no_y_axis;
use super::keys;
use super::output::Reader;
use crate::case::plan::Image;
use crate::case::syntax::key::Key;
use crate::case::syntax::mistake::Checked;
use crate::case::syntax::node::{Node, Table};
use crate::field::Field;
use crate::text::quoted;
use clap::ValueEnum;

/// The value that the command line has under the same word.
fn choice<T: ValueEnum>(node: &Node, words: &'static [&'static str]) -> Checked<T> {
    Ok(T::from_str(node.word(words)?, false).expect("the command line has the same words"))
}

impl Reader<'_> {
    pub fn image(&self, node: &Node, keys: &'static [Key]) -> Checked<Image> {
        let plain = |node: &Node| {
            let name = node.text()?;
            let field = Field::find(name, self.problem.grid.dimensions, self.fluids);
            let field = field.map_err(|remedy| {
                node.mistake(format!("unknown field {}", quoted(name)), remedy)
            })?;
            Ok(Image::of(field, self.fluids))
        };
        if !node.is_table() {
            return plain(node);
        }
        let table = node.table(keys)?;
        let plain = plain(&table.need("field")?)?;
        let crop = table.section("crop", keys::CROP)?;
        if let Some(y) = crop.get("y")
            && self.problem.grid.dimensions == 1
        {
            return Err(no_y_axis(&y.place()));
        }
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
            crop: [interval(&crop, "x")?, interval(&crop, "y")?],
            colors: table.read("colors", |node| choice(&node, keys::COLORS))?,
            outline: table.read("outline", |node| node.flag())?.unwrap_or(false),
            mirror: sides
                .iter()
                .flatten()
                .map(|node| choice(node, keys::SIDES))
                .collect::<Checked<_>>()?,
            up: table.read("up", |node| choice(&node, keys::DIRECTIONS))?.unwrap_or_default(),
            field: plain.field,
        };
        match image.defect(&self.problem.grid) {
            Some((key, cause, remedy)) => Err(table.need(key)?.mistake(cause, remedy)),
            None => Ok(image),
        }
    }
}
