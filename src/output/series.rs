//! With which output each series of pictures, snapshots or profiles along a line begins. A resumed run may add some.

use crate::case::plan::{Content, Format, Image, Line};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// It is empty until a resumed run has changed its series. From then on it names all that the run ever had.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FirstOutputs {
    /// By the image's name.
    pub images: BTreeMap<String, usize>,
    /// By the format's extension.
    pub formats: BTreeMap<String, usize>,
    /// By the line's name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub lines: BTreeMap<String, usize>,
}

impl FirstOutputs {
    pub fn is_empty(&self) -> bool {
        *self == FirstOutputs::default()
    }

    pub fn of_image(&self, image: &Image) -> usize {
        self.images.get(&image.name).copied().unwrap_or(0)
    }

    pub fn of_format(&self, format: Format) -> usize {
        self.formats.get(format.extension()).copied().unwrap_or(0)
    }

    pub fn of_line(&self, line: &Line) -> usize {
        self.lines.get(&line.name).copied().unwrap_or(0)
    }

    /// A line of the `new` content that the run had once, but gave up before the `saved` one.
    pub fn abandoned_line<'a>(&self, [saved, new]: [&'a Content; 2]) -> Option<&'a Line> {
        let is_new = |line: &&Line| saved.lines.iter().all(|old| old.name != line.name);
        new.lines.iter().filter(is_new).find(|line| self.lines.contains_key(&line.name))
    }

    /// Takes in that from the output `next` on, a run writes the `new` content in place of the `old`.
    pub fn change(&mut self, [old, new]: [&Content; 2], next: usize) {
        let change = |known: &mut BTreeMap<String, usize>, [old, new]: [Vec<&str>; 2]| {
            if old != new {
                old.iter().for_each(|&name| _ = known.entry(name.into()).or_insert(0));
                known.extend(
                    new.iter().filter(|name| !old.contains(name)).map(|&name| (name.into(), next)),
                );
            }
        };
        change(
            &mut self.images,
            [old, new].map(|it| it.images.iter().map(|image| &image.name[..]).collect()),
        );
        change(
            &mut self.formats,
            [old, new].map(|it| it.formats.iter().map(|one| one.extension()).collect()),
        );
        change(
            &mut self.lines,
            [old, new].map(|it| it.lines.iter().map(|line| &line.name[..]).collect()),
        );
    }
}
