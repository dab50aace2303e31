#[derive(clap::Args)]
pub(super) struct Arguments {}
pub(super) fn execute(_: &Arguments) -> crate::error::Result<()> {
    Ok(())
}
