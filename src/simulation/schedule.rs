//! When a run writes its outputs. It depends on the time and the step alone, so it survives a resume.

use crate::case::Case;

/// Times that differ by less than this share are the same time, typed in two ways.
const SAME: f64 = 1e-12;

/// The first output time after `time`; the end is always one.
pub(crate) fn next_output_time(case: &Case, time: f64) -> f64 {
    let (plan, end) = (case.plan(), case.end_time());
    let later = |candidate: &f64| candidate - time > SAME * candidate.abs();
    let multiple = plan.every.and_then(|every| {
        // Rounded, so that three times 1e-7 is 3e-7.
        let tidy = |count: f64| format!("{:.14e}", count * every).parse().unwrap_or(end);
        [0.0, 1.0, 2.0].map(|more| tidy((time / every).floor() + more)).into_iter().find(later)
    });
    let listed = plan.times.get(plan.times.partition_point(|candidate| !later(candidate))).copied();
    let next = [multiple, listed].into_iter().flatten().fold(end, f64::min);
    if end - next <= SAME * end.abs() { end } else { next }
}

/// Whether a run lands on this time for an output.
pub(crate) fn is_output_time(case: &Case, time: f64) -> bool {
    next_output_time(case, (time - 2.0 * SAME * time.abs()).next_down()) == time
}

/// The steps from `step` until the host must see the state: for a row of the history, or for an output. A batch may
/// hold some `outputs`, each of which has a row.
pub(crate) fn steps_to_next_record(case: &Case, step: u64, outputs: u64) -> u64 {
    let (until, rows) = (|every: u64| every - step % every, case.plan().history_steps);
    let Some(every) = case.plan().every_steps else { return until(rows) };
    let last = until(every) + outputs.saturating_sub(1) * every;
    if rows.is_multiple_of(every) { last } else { last.min(until(rows)) }
}

/// The number of outputs, with the first and the last, of a run of about `steps` steps.
pub(crate) fn count_outputs(case: &Case, steps: f64) -> u64 {
    let next = |&time: &f64| (time < case.end_time()).then(|| next_output_time(case, time));
    let timed = std::iter::successors(Some(case.start_time()), next).count() as u64;
    timed.saturating_add(case.plan().every_steps.map_or(0, |every| steps as u64 / every))
}
