//! The times at which the formulas of one ghost cell switch, peak or move.
//!
//! Each nonlinear part of a formula is a signal of its own, so a weak pulse is found beside a strong
//! tone. A span is bisected while the signal's bounds on it exceed its values at the two ends, or while
//! those differ much.

use super::golden;
use crate::case::Case;
use crate::case::geometry::Location;
use crate::case::region::Region;
use crate::case::syntax::expression::Expression;
use crate::case::syntax::interval::Interval;
use crate::case::syntax::mistake::Place;
use crate::case::syntax::node::Formula;

/// The run starts as this many spans, each with its own allowance of bisections.
const SPANS: usize = 16;
/// The shares of a signal's range by which its bounds may exceed a span's ends, and those may differ.
const OVERSHOOT: f64 = 1.0 / 32.0;
const CHANGE: f64 = 1.0 / 8.0;
/// The terms that all signals may evaluate, and the most bisections for one. A long tone is thus
/// followed only for some periods in each span.
const WORK: usize = 400_000;
const MOST_BISECTIONS: usize = 2048;
/// In each span; enough to locate a few jumps.
const LEAST_BISECTIONS: usize = 200;
/// Of the later regions that come and go, this many are asked whether they hide a signal.
const MOST_MASKS: usize = 8;

/// A time span that only rounding could make.
pub(super) fn instant(time: f64, interval: f64) -> f64 {
    16.0 * f64::EPSILON * time.abs().max(interval)
}

/// How closely a jump is located.
pub(super) fn resolution(time: f64, interval: f64) -> f64 {
    64.0 * instant(time, interval)
}

pub(super) struct Signals<'a> {
    case: &'a Case,
    /// At the start.
    location: Location<'a>,
    /// The regions that may show at some time, in order.
    regions: Vec<Active<'a>>,
}

struct Active<'a> {
    index: usize,
    region: &'a Region,
    /// Whether its cover may change.
    moves: bool,
    /// The formulas of its state that may, each with its [`Region::lead`] at the start.
    formulas: Vec<(&'a Formula, f64)>,
}

/// A function of time, and its bounds on a span; none if it cannot matter then.
struct Signal<'a> {
    value: &'a dyn Fn(f64) -> f64,
    bounds: &'a dyn Fn(Interval) -> Option<Interval>,
}

impl<'a> Signals<'a> {
    pub fn new(case: &'a Case, location: Location<'a>) -> Self {
        let (area, mut regions) = (location.point.map(Interval::point), Vec::new());
        let run = Interval::new(case.start_time(), case.end_time());
        for (index, region) in case.regions_near(location).rev() {
            let cover = region.extent.cover_bounds(location.grid, &area, Some(run));
            if cover.is(0.0) {
                continue;
            }
            let changing = region.formulas().filter_map(|formula| {
                let is_steady = formula.expression.bounds(&area, Some(run)).is_point();
                (!is_steady && formula.expression.is_timed()).then(|| {
                    (formula, region.lead(formula, case.problem(), case.0.trace, location))
                })
            });
            let moves = !cover.is_point() && region.extent.is_timed();
            regions.push(Active { index, region, moves, formulas: changing.collect() });
            if cover.is(1.0) {
                break;
            }
        }
        regions.reverse();
        Signals { case, location, regions }
    }

    /// It is equal for ghost cells in which the same formulas act.
    pub fn key(&self) -> Vec<(usize, bool, Vec<usize>)> {
        let places =
            |own: &Active| own.formulas.iter().map(|(formula, _)| formula.place.0.start).collect();
        self.regions.iter().map(|own| (own.index, own.moves, places(own))).collect()
    }

    fn at(&self, time: f64) -> Location<'a> {
        Location { time: Some(time), ..self.location }
    }

    fn cover(&self, own: &Active, time: f64) -> f64 {
        own.region.extent.cover(self.at(time)).unwrap_or(f64::NAN)
    }

    fn cover_bounds(&self, own: &Active, span: Interval) -> Interval {
        let area = self.location.point.map(Interval::point);
        own.region.extent.cover_bounds(self.location.grid, &area, Some(span))
    }

    /// In order, times between which all signals are nearly monotone; and the work that took.
    pub fn times(&self, interval: f64) -> (Vec<f64>, usize) {
        let (case, point) = (self.case, self.location.point);
        // Each signal's region, its expression unless it is the cover, and the formula that it is of.
        let mut all = Vec::new();
        for (position, own) in self.regions.iter().enumerate() {
            all.extend(own.moves.then_some((position, None)));
            let of_extent = own.region.extent.formulas().filter(|_| own.moves);
            for (formula, lead) in
                of_extent.map(|formula| (formula, 0.0)).chain(own.formulas.clone())
            {
                let mut parts = Vec::new();
                formula.expression.nonlinear_parts(&mut parts);
                all.extend(parts.into_iter().map(|part| (position, Some((part, formula, lead)))));
            }
        }
        let leads = self.regions.iter().flat_map(|own| &own.formulas).map(|&(_, lead)| lead);
        let run = Interval::new(case.start_time() - leads.fold(0.0, f64::max), case.end_time());
        let (mut times, mut work) = (vec![run.low, case.start_time(), run.high], 0);
        for &(position, part) in &all {
            let own = &self.regions[position];
            let later = self.regions[position + 1..].iter().filter(|later| later.moves);
            let masks: Vec<_> = later.take(MOST_MASKS).collect();
            let is_hidden = |span: Interval| {
                (own.moves && part.is_some() && self.cover_bounds(own, span).is(0.0))
                    || masks.iter().any(|mask| self.cover_bounds(mask, span).is(1.0))
            };
            let value = |time: f64| match part {
                Some((part, _, lead)) => Expression::at(part, point, Some(time + lead)),
                None => self.cover(own, time),
            };
            let bounds = |span: Interval| {
                (!is_hidden(span)).then(|| match part {
                    Some((part, _, lead)) => {
                        part.bounds(&point.map(Interval::point), Some(span.map(|time| time + lead)))
                    }
                    None => self.cover_bounds(own, span),
                })
            };
            let extents = masks.iter().chain([&own]).flat_map(|own| own.region.extent.formulas());
            let expressions =
                extents.map(|formula| &formula.expression).chain(part.map(|part| part.0));
            let cost = 3 * expressions.map(Expression::terms).sum::<usize>();
            let allowed = (WORK / all.len() / cost).min(MOST_BISECTIONS);
            let (found, bisections) =
                Signal { value: &value, bounds: &bounds }.sample(run, interval, allowed);
            work += cost * (SPANS + bisections);
            // A wave's lead changes with the state that it runs into.
            let corrected = |time: f64| match part {
                Some((_, formula, lead)) if lead != 0.0 && own.formulas.len() > 1 => {
                    (0..4).fold(time, |guess, _| {
                        time + lead
                            - own.region.lead(formula, case.problem(), case.0.trace, self.at(guess))
                    })
                }
                _ => time,
            };
            times.extend(found.into_iter().map(corrected).filter(|&time| run.contains(time)));
        }
        times.sort_by(f64::total_cmp);
        times.dedup();
        (times, work)
    }

    /// The formula that has the largest part in a pulse, and the `t` at which it makes that.
    pub fn cause(&self, time: f64, duration: f64) -> (Place, f64) {
        let (case, times) = (self.case, [time - duration, time, time + duration]);
        let height = |[before, peak, after]: [f64; 3]| {
            let share =
                (2.0 * peak - before - after).abs() / (before.abs() + peak.abs() + after.abs());
            if share.is_nan() { 0.0 } else { share }
        };
        let mut causes = Vec::new();
        for own in &self.regions {
            let covers = times.map(|time| self.cover(own, time));
            let mut of_extent = own.region.extent.formulas().filter(|_| own.moves);
            let timed = of_extent.find(|formula| formula.expression.is_timed());
            causes.extend(timed.map(|formula| (height(covers), &formula.place, time)));
            for (formula, _) in own.formulas.iter().filter(|_| covers[1] > 0.0) {
                let lead = own.region.lead(formula, case.problem(), case.0.trace, self.at(time));
                let value =
                    |time: f64| formula.expression.at(self.location.point, Some(time + lead));
                causes.push((height(times.map(value)), &formula.place, time + lead));
            }
        }
        let largest = causes.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, place, time) = largest.unwrap_or((0.0, &case.0.regions[0].place, time));
        (place.clone(), time)
    }
}

#[derive(Clone, Copy)]
struct Span {
    times: [f64; 2],
    values: [f64; 2],
    /// By how much the signal may leave the range of those values; none if it cannot matter.
    overshoot: Option<f64>,
}

impl Signal<'_> {
    fn span(&self, times: [f64; 2], values @ [a, b]: [f64; 2]) -> Span {
        let overshoot =
            (self.bounds)(Interval::new(times[0], times[1])).map(|bounds| match bounds {
                _ if !a.is_finite() && !b.is_finite() => 0.0,
                _ if !bounds.is_finite() => f64::INFINITY,
                Interval { low, high } => (high - a.max(b)).max(a.min(b) - low),
            });
        Span { times, values, overshoot }
    }

    /// Returns the ends of the spans in which it changes, and the number of bisections.
    fn sample(&self, run: Interval, interval: f64, allowed: usize) -> (Vec<f64>, usize) {
        let inner = (1..SPANS).map(|index| (index as f64 + 0.5 * golden(index)) / SPANS as f64);
        let inner = inner.map(|share| run.low + share * (run.high - run.low));
        let ends = [run.low].into_iter().chain(inner).chain([run.high]);
        let ends: Vec<_> = ends.map(|time| (time, (self.value)(time))).collect();
        let include = |range: Interval, value: f64| match value.is_finite() {
            true => Interval::new(range.low.min(value), range.high.max(value)),
            false => range,
        };
        let mut range = ends.iter().map(|end| end.1).fold(Interval::UNKNOWN, include);
        let is_coarse = |span: &Span, range: Interval| {
            let size = (range.high - range.low).max(1e-12 * range.abs().high).max(0.0);
            let ([from, to], [a, b]) = (span.times, span.values);
            span.overshoot.is_some_and(|by| by > OVERSHOOT * size || (b - a).abs() > CHANGE * size)
                && to - from > resolution(to, interval)
        };
        let spans =
            ends.windows(2).map(|two| self.span([two[0].0, two[1].0], [two[0].1, two[1].1]));
        let spans: Vec<_> = spans.collect();
        let coarse = spans.iter().filter(|span| is_coarse(span, range)).count();
        let (each, mut times, mut bisections) =
            ((allowed / coarse.max(1)).max(LEAST_BISECTIONS), Vec::new(), 0);
        for whole in spans {
            let (mut stack, limit) = (vec![whole], bisections + each);
            while let Some(span @ Span { times: [from, to], values: [a, b], .. }) = stack.pop() {
                if bisections == limit || !is_coarse(&span, range) {
                    times.extend(
                        span.times.into_iter().filter(|_| a != b && span.overshoot.is_some()),
                    );
                    continue;
                }
                let middle = from.midpoint(to);
                let value = (self.value)(middle);
                (range, bisections) = (include(range, value), bisections + 1);
                let [early, late] =
                    [self.span([from, middle], [a, value]), self.span([middle, to], [value, b])];
                // Depth first and towards the larger overshoot, so that it reaches a peak soon.
                stack.extend(if late.overshoot > early.overshoot {
                    [early, late]
                } else {
                    [late, early]
                });
            }
        }
        (times, bisections)
    }
}
