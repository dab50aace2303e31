//! Joins PNG frames into a GIF, which any slide program and browser plays.

use super::file::write_whole;
use crate::error::{Error, Result};
use image::codecs::gif::{GifEncoder, Repeat};
use image::{Delay, Frame, imageops};
use std::io;
use std::path::{Path, PathBuf};

pub(crate) fn write(path: &Path, frames: &[PathBuf], per_second: u32) -> Result<()> {
    let mut unreadable = None;
    let written = write_whole(path, |file| {
        let mut encoder = GifEncoder::new_with_speed(file, 10);
        encoder.set_repeat(Repeat::Infinite).map_err(io::Error::other)?;
        let mut size = None;
        for frame in frames {
            let opened = image::open(frame)
                .inspect_err(|cause| unreadable = Some(Error::reading(frame, cause)));
            let mut picture = opened.map_err(io::Error::other)?.into_rgba8();
            // A GIF has one size.
            let (width, height) = *size.get_or_insert(picture.dimensions());
            if picture.dimensions() != (width, height) {
                picture = imageops::resize(&picture, width, height, imageops::FilterType::Triangle);
            }
            let frame =
                Frame::from_parts(picture, 0, 0, Delay::from_numer_denom_ms(1000, per_second));
            encoder.encode_frame(frame).map_err(io::Error::other)?;
        }
        Ok(())
    });
    unreadable.map_or(written, Err)
}
