//! Formulas in `t` that the fixed sides will not follow as they are written.

use super::MOST_OF_A_KIND;
use crate::case::Case;
use crate::case::initial::history::{History, Pulse, RegionHistory};
use crate::case::region::{LEAST_SHARE, Region};
use crate::case::syntax::mistake::Mistake;
use crate::text::{number, seconds};

/// The steps in a pulse that the remedy asks for.
const STEPS: f64 = 10.0;

pub(super) fn unfollowed(case: &Case, history: &History) -> Vec<Mistake> {
    let regions = case.0.regions.iter().zip(&history.regions);
    let mut found: Vec<_> =
        regions.filter_map(|(region, own)| of_region(case, region, own)).collect();
    for pulse in history.pulses.iter().take(MOST_OF_A_KIND).map(|pulse| too_short(case, pulse)) {
        // One formula gets one warning.
        match found.iter_mut().find(|other| other.place.0 == pulse.place.0) {
            Some(other) => {
                other.cause += &format!("; and {}", pulse.cause);
                other.remedy += &format!("; and {}", pulse.remedy);
            }
            None => found.push(pulse),
        }
    }
    found.extend(history.failure.iter().map(|mistake| Mistake {
        cause: format!("{}; that lasts less than a step, so the run passes over it", mistake.cause),
        ..mistake.clone()
    }));
    found
}

fn of_region(case: &Case, region: &Region, history: &RegionHistory) -> Option<Mistake> {
    if let Some(place) = region.wave_place().filter(|_| history.has_cut_off_wave) {
        if case.problem().effects.cohesion.is_some() {
            return Some(place.mistake(
                "this wave's tension is cut off where the liquid would break",
                "raise `tensile_strength`, and give the region no gas",
            ));
        }
        let share = 100.0 * LEAST_SHARE;
        return Some(place.mistake(
            format!("this wave's tension is cut off at {share}% of the region's pressure"),
            "with a gas in the case the liquid cavitates instead; for the whole wave, set `tensile_strength` under [physics]",
        ));
    }
    (region.is_timed() && history.first.is_none()).then(|| {
        region.place.mistake(
            "this region depends on `t`, but lies beyond no fixed side, so only its state at the start counts",
            "make a side \"fixed\", and let the region cover the three cells beyond it",
        )
    })
}

fn too_short(case: &Case, &Pulse { ref place, time, duration, sampling }: &Pulse) -> Mistake {
    let duration = format!("{duration:.2e}").parse().unwrap_or(duration);
    let least_step = sampling / case.problem().grid.dimensions as f64;
    let length = if duration < least_step { "a step" } else { "a few steps" };
    let [lasts, near, every] = [duration, time.max(case.start_time()), sampling].map(seconds);
    let cause = format!(
        "this makes a pulse of {lasts} near t = {near}, which is shorter than {length}: the side is sampled every {every}, so it will be missed or distorted"
    );
    let [finer, step] =
        [(STEPS * sampling / duration).ceil(), duration / STEPS].map(|value| number(value, 2));
    let remedy = format!(
        "lengthen the pulse or lower the frequency, or make the cells {finer} times smaller; `dt = {step}` under [time] also lets it enter, but these cells will smear it"
    );
    place.mistake(cause, remedy)
}
