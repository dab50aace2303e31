//! How long a run will take, from a short trial on its device.

use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::simulation::options::{Device, Options};
use crate::simulation::schedule::count_outputs;
use crate::snapshot::Snapshot;
use crate::text;
use std::time::Instant;

/// For which steps are timed, in seconds.
const TRIAL: f64 = 0.25;
/// Fewer than these would time little but the first use of the memory.
const LEAST_STEPS: u64 = 2;

/// In words, for a run of so many `steps` from its `start`.
pub(super) fn estimate(start: &Snapshot, options: &Options, steps: f64) -> String {
    let timed =
        Simulation::new(&start.case, &options.clone().every_cell(true)).and_then(|mut trial| {
            let stepping = steps * seconds_a_step(&mut trial)?;
            let drawing = count_outputs(&start.case, steps) as f64 * seconds_an_output(start)?;
            // A card steps while the cores draw.
            let is_apart = matches!(&trial.choice.device, Device::Gpu(card) if !card.is_software());
            let seconds = if is_apart { stepping.max(drawing) } else { stepping + drawing };
            Ok(format!(
                "{} on {} in {}; less where the fluid rests, and more if the step falls",
                roughly(seconds),
                trial.device(),
                trial.precision()
            ))
        });
    timed.unwrap_or_else(|error| {
        format!("unknown, since a trial failed: {}", error.to_string().lines().next().unwrap_or(""))
    })
}

fn seconds_a_step(trial: &mut Simulation) -> Result<f64> {
    let began = Instant::now();
    trial.step()?;
    let (first, began) = (began.elapsed().as_secs_f64(), Instant::now());
    trial.advance_while(trial.case.end_time(), |now| {
        now.steps() < LEAST_STEPS || began.elapsed().as_secs_f64() < TRIAL
    })?;
    Ok(match trial.steps() {
        ..=1 => first,
        steps => began.elapsed().as_secs_f64() / (steps - 1) as f64,
    })
}

/// With all cores drawing, and each picture taken to cost what the first does.
fn seconds_an_output(start: &Snapshot) -> Result<f64> {
    let (images, began) = (&start.case.plan().content.images, Instant::now());
    if let Some(image) = images.first() {
        start
            .draw(image)?
            .encode(&mut std::io::sink())
            .map_err(|cause| Error::run(cause.to_string()))?;
    }
    Ok(began.elapsed().as_secs_f64() * images.len() as f64 / rayon::current_num_threads() as f64)
}

/// A trial tells little more than the first digit.
fn roughly(seconds: f64) -> String {
    let units = [(86400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) = units.into_iter().find(|unit| seconds >= 1.5 * unit.0).unwrap_or((1.0, "s"));
    match seconds {
        ..1.0 => "under a second".into(),
        _ => format!("about {} {unit}", text::number(seconds / size, 1)),
    }
}
