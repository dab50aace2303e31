//! A finished picture, and its PNG file.

use super::layout::{KEYWORD, Layout};
use crate::error::Result;
use crate::output::file::write_whole;
use image::DynamicImage;
use std::io;
use std::path::Path;

pub(crate) struct Picture {
    /// Gray or RGB, with 8 bits.
    pub(super) pixels: DynamicImage,
    pub(super) layout: Option<Layout>,
}

impl Picture {
    pub fn save(&self, path: &Path) -> Result<()> {
        write_whole(path, |file| self.encode(file))
    }

    pub fn encode(&self, into: &mut dyn io::Write) -> io::Result<()> {
        let pixels = &self.pixels;
        let mut encoder = png::Encoder::new(into, pixels.width(), pixels.height());
        let is_gray = !pixels.color().has_color();
        encoder.set_color(if is_gray { png::ColorType::Grayscale } else { png::ColorType::Rgb });
        // Fast, because a run may draw every step; rows that repeat the one above cost almost nothing.
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        if let Some(layout) = &self.layout {
            encoder.add_itxt_chunk(KEYWORD.into(), serde_json::to_string(layout)?)?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(pixels.as_bytes())?;
        Ok(writer.finish()?)
    }
}

/// The layout in a PNG file's bytes. Pictures of earlier releases have none.
pub(crate) fn stored_layout(bytes: &[u8]) -> Option<serde_json::Value> {
    let reader = png::Decoder::new(io::Cursor::new(bytes)).read_info().ok()?;
    let chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == KEYWORD)?;
    serde_json::from_str(&chunk.get_text().ok()?).ok()
}
