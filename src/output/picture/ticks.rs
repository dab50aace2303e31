//! The numbers along a scale, all in one style.

use super::scale::Scale;
use crate::text::{number, prefix};

pub(super) struct Ticks {
    /// In rising order, each with its label.
    pub labelled: Vec<(f64, String)>,
    /// With the factor that the labels leave out.
    pub title: String,
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |digit: char| match digit.to_digit(10) {
        Some(digit) => ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][digit as usize],
        None => '⁻',
    };
    "10".chars().chain(exponent.to_string().chars().map(raised)).collect()
}

/// A title like "pressure (Pa)", for numbers that count in a power of ten.
fn in_multiples(title: &str, exponent: i32) -> String {
    let split = title.strip_suffix(')').and_then(|title| title.rsplit_once(" ("));
    let (name, unit) = split.unwrap_or((title, ""));
    let factor = power_of_ten(exponent);
    match (unit, exponent) {
        (_, 0) => title.into(),
        ("Pa", 3 | 6 | 9) => format!("{name} ({}Pa)", ["k", "M", "G"][exponent as usize / 3 - 1]),
        ("m" | "s", -3 | -6 | -9) => {
            format!("{name} ({}{unit})", prefix(10f64.powi(exponent + 1)).1)
        }
        ("", _) => format!("{name} ({factor})"),
        _ if unit.starts_with("1/") => format!("{name} ({factor}{})", &unit[1..]),
        _ => format!("{name} ({factor} {unit})"),
    }
}

impl Ticks {
    /// Up to about `most` of them. Whole decades are powers of ten. Others share a power of 1000, and on a linear
    /// scale their number of decimals.
    pub fn new(scale: Scale, title: &str, most: usize) -> Ticks {
        let values = scale.ticks(most);
        let decade = |value: f64| (value.abs().log10() + 1e-9).floor() as i32;
        let is_decade = |&value: &f64| (value.log10() - f64::from(decade(value))).abs() < 1e-9;
        if scale.spans_a_decade() && values.iter().all(is_decade) {
            let labelled = values.iter().map(|&value| (value, power_of_ten(decade(value))));
            return Ticks { labelled: labelled.collect(), title: title.into() };
        }
        let largest =
            values.iter().filter(|value| **value != 0.0).map(|&value| decade(value)).max();
        let exponent = match largest.unwrap_or(0) {
            -2..=3 => 0,
            far => 3 * far.div_euclid(3),
        };
        let unit = 10f64.powi(exponent);
        let decimals = match values[..] {
            [first, second, ..] if !scale.spans_a_decade() => {
                Some((-decade(1.01 * (second - first) / unit)).max(0) as usize)
            }
            _ => None,
        };
        let label = |value: f64| match decimals {
            // Adding zero turns −0 into 0.
            Some(decimals) => format!("{:.decimals$}", value / unit + 0.0),
            None => format!("{}", number(value / unit, 14).parse().unwrap_or(value / unit)),
        };
        let labelled = values.iter().map(|&value| (value, label(value).replace('-', "−")));
        Ticks { labelled: labelled.collect(), title: in_multiples(title, exponent) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_numbers_in_one_style() {
        let cases = [
            ([-0.25, 0.3], false, "u (m/s)", "−0.2 −0.1 0.0 0.1 0.2 0.3 u (m/s)"),
            ([0.0, 2.6e6], false, "p (Pa)", "0.0 0.5 1.0 1.5 2.0 2.5 p (MPa)"),
            (
                [101324.9, 101325.01],
                false,
                "p (Pa)",
                "101.32490 101.32492 101.32494 101.32496 101.32498 101.32500 p (kPa)",
            ),
            ([1e5, 2e9], true, "p (Pa)", "10⁵ 10⁶ 10⁷ 10⁸ 10⁹ p (Pa)"),
            ([1.5e5, 6e6], true, "p (Pa)", "0.2 0.5 1 2 5 p (MPa)"),
            ([8.0, 130.0], true, "n", "10 20 50 100 n"),
            ([2.0, 7.0], true, "n", "2 3 4 5 6 7 n"),
            ([-4e4, 4e4], false, "ω (1/s)", "−40 −20 0 20 40 ω (10³/s)"),
            ([0.0, 2.5e-20], false, "α", "0 5 10 15 20 25 α (10⁻²¹)"),
        ];
        for (range, log, title, expected) in cases {
            let Ticks { labelled, title } = Ticks::new(Scale { range, log }, title, 6);
            let words = Vec::from_iter(labelled.into_iter().map(|tick| tick.1).chain([title]));
            assert_eq!(words.join(" "), expected);
        }
    }
}
