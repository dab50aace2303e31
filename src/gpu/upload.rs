//! Large writes to a device, in pieces.
//!
//! wgpu keeps what is written in a heap that is small on many cards, until it is submitted and done.
//! If that heap runs out, the device is lost.

use super::device::{Device, HEADROOM};
use super::work::Work;
use crate::error::Result;
use wgpu::Buffer;

pub(super) const PIECE_BYTES: u64 = 1 << 20;

pub(super) struct Upload<'a> {
    device: &'a Device,
    staging: &'a Buffer,
    /// The bytes written since the last wait.
    pending: u64,
}

impl<'a> Upload<'a> {
    pub fn to(device: &'a Device, staging: &'a Buffer) -> Upload<'a> {
        Upload { device, staging, pending: 0 }
    }

    /// Waits for the device only when much is pending. The last pieces go with the next submission.
    pub fn write(&mut self, buffer: &Buffer, offset: u64, bytes: &[u8]) -> Result<()> {
        for (index, piece) in (0..).zip(bytes.chunks(PIECE_BYTES as usize)) {
            if self.pending + piece.len() as u64 > HEADROOM / 4 {
                self.finish()?;
            }
            self.device.write(buffer, offset + index * PIECE_BYTES, piece);
            self.pending += piece.len() as u64;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        self.pending = 0;
        Work::on(self.device).finish(self.staging)
    }
}
