//! With which output each series of pictures or snapshots begins. A resumed run may add some.

use crate::case::plan::{Content, Format, Image};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// It is empty until a resumed run has changed its series. From then on it names all that the run ever had.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FirstOutputs {
    /// By the image's name.
    pub images: BTreeMap<String, usize>,
    /// By the format's extension.
    pub formats: BTreeMap<String, usize>,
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
    }
}
