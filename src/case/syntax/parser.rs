//! Parses expressions.

use super::decode::DASHES;
use super::expression::{Expression, Scope};
use super::functions::FUNCTIONS;
use super::mistake::{DECIMAL_COMMA, has_decimal_comma};
use crate::text;

const LONGEST: usize = 4096;
const DEEPEST: usize = 64;

/// A cause and its remedy.
pub(crate) type ParseError = (String, String);

impl Expression {
    pub fn parse(text: &str, scope: &Scope) -> Result<Expression, ParseError> {
        if text.chars().count() > LONGEST {
            return Err((
                format!("this expression is longer than the limit of {LONGEST} characters"),
                "move parts of it to [constants]".into(),
            ));
        }
        let text = text
            .replace("**", "^")
            .replace(DASHES, "-")
            .replace('\u{200b}', "")
            .replace(['×', '·'], "*")
            .replace('≤', "<=")
            .replace('≥', ">=")
            .replace('π', "pi");
        let mut parser = Parser { rest: &text, scope, depth: 0 };
        let parsed = parser.either().and_then(|parsed| match parser.rest.trim() {
            "" => Ok(parsed),
            _ => Err(parser.unexpected("an operator")),
        });
        parsed.map_err(|(cause, remedy)| {
            let at_fault = parser.rest.trim_start().starts_with(',') && has_decimal_comma(&text);
            (cause, if at_fault { DECIMAL_COMMA.into() } else { remedy })
        })
    }
}

/// Applies a function that is known to exist, at once if its arguments are constant.
fn apply(name: &str, arguments: Vec<Expression>) -> Expression {
    let function = FUNCTIONS.iter().position(|function| function.0 == name).expect("a listed name");
    let constant = arguments.iter().all(Expression::is_constant);
    let call = Expression::Call(function, arguments);
    if constant { Expression::Number(call.at([0.0; 3], None)) } else { call }
}

struct Parser<'a> {
    rest: &'a str,
    scope: &'a Scope,
    depth: usize,
}

type Parsed = Result<Expression, ParseError>;

impl<'a> Parser<'a> {
    fn take(&mut self, symbols: &[&'static str]) -> Option<&'static str> {
        self.rest = self.rest.trim_start();
        let symbol = symbols.iter().find(|&symbol| self.rest.starts_with(symbol))?;
        self.rest = &self.rest[symbol.len()..];
        Some(symbol)
    }

    fn take_while(&mut self, mut fits: impl FnMut(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !fits(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn unexpected(&self, wanted: &str) -> ParseError {
        let found = match self.rest.trim() {
            "" => "the end of the expression".into(),
            rest => text::quoted(rest),
        };
        let next = self.rest.trim().split(|c| !is_name_character(c)).next().unwrap_or_default();
        let is_factor = self.rest.trim().starts_with('(')
            || ["x", "y", "z", "pi"].contains(&next)
            || self.scope.values.iter().any(|(name, _)| name == next);
        let remedy = match self.rest.trim().to_lowercase() {
            rest if rest.starts_with('=') => "write == to compare",
            rest if rest.starts_with("and") || rest.starts_with('&') => "write && for \"and\"",
            rest if rest.starts_with("or") || rest.starts_with('|') => "write || for \"or\"",
            _ if is_factor => "write * to multiply",
            _ => {
                "write numbers in SI units without the unit, and use + - * / ^ < <= > >= == != && || !"
            }
        };
        (format!("expected {wanted}, but found {found}"), remedy.into())
    }

    fn chain(&mut self, operators: &[&'static str], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = apply(operator, vec![left, operand(self)?]);
        }
        Ok(left)
    }

    fn either(&mut self) -> Parsed {
        self.chain(&["||"], |parser| parser.chain(&["&&"], Self::comparison))
    }

    /// `a < x < b` means what it does on paper.
    fn comparison(&mut self) -> Parsed {
        let sum = |parser: &mut Self| {
            parser.chain(&["+", "-"], |parser| parser.chain(&["*", "/"], Self::signed))
        };
        let (mut left, mut whole) = (sum(self)?, None);
        while let Some(operator) = self.take(&["<=", ">=", "==", "!=", "<", ">"]) {
            let right = sum(self)?;
            let link = apply(operator, vec![left, right.clone()]);
            let joined = match whole {
                Some(whole) => apply("&&", vec![whole, link]),
                None => link,
            };
            // A chain repeats its middle terms, so nested ones double at each level.
            if joined.terms() > 2 * LONGEST {
                return Err((
                    "this expression has too many terms".into(),
                    "join its comparisons with &&".into(),
                ));
            }
            (left, whole) = (right, Some(joined));
        }
        Ok(whole.unwrap_or(left))
    }

    /// Signs bind less tightly than powers, so `-x^2` is `-(x^2)`. All nesting passes through here.
    fn signed(&mut self) -> Parsed {
        if self.depth > DEEPEST {
            return Err((
                format!("this expression nests deeper than the limit of {DEEPEST} levels"),
                "move parts of it to [constants]".into(),
            ));
        }
        self.depth += 1;
        let parsed = match self.take(&["-", "+", "!"]) {
            Some("-") => apply("*", vec![Expression::Number(-1.0), self.signed()?]),
            Some("!") => apply("!", vec![self.signed()?]),
            Some(_) => self.signed()?,
            None => {
                let base = self.atom()?;
                if self.take(&["^"]).is_some() {
                    apply("^", vec![base, self.signed()?])
                } else {
                    base
                }
            }
        };
        self.depth -= 1;
        Ok(parsed)
    }

    fn atom(&mut self) -> Parsed {
        if self.take(&["("]).is_some() {
            let inner = self.either()?;
            return self.take(&[")"]).map(|_| inner).ok_or_else(|| self.unexpected("`)`"));
        }
        match self.rest.chars().next() {
            Some('0'..='9' | '.') => self.number(),
            Some(c) if is_name_character(c) => {
                let name = self.take_while(is_name_character);
                if self.take(&["("]).is_some() { self.call(name) } else { self.name(name) }
            }
            _ => Err(self.unexpected("a number or a name")),
        }
    }

    fn number(&mut self) -> Parsed {
        let mut last = ' ';
        let digits = self.take_while(|c| {
            let after_exponent = matches!(std::mem::replace(&mut last, c), 'e' | 'E');
            c.is_ascii_digit() || "._eE".contains(c) || (after_exponent && "+-".contains(c))
        });
        let number = digits.replace('_', "").parse().map(Expression::Number);
        number.map_err(|_| {
            (format!("{} is not a number", text::quoted(digits)), "write it like 1.5e-3".into())
        })
    }

    fn name(&self, name: &str) -> Parsed {
        if let Some((_, value)) = self.scope.values.iter().find(|(known, _)| known == name) {
            return Ok(Expression::Number(*value));
        }
        let lower = name.to_lowercase();
        let coordinates = &["x", "y", "z"][..self.scope.coordinates];
        if let Some(axis) = coordinates.iter().position(|&known| known == lower) {
            return Ok(Expression::Coordinate(axis));
        }
        let remedy = match lower.as_str() {
            "pi" => return Ok(Expression::Number(std::f64::consts::PI)),
            // A capital T is more likely a temperature.
            "t" if name == "t" => match self.scope.start {
                Some(start) => return Ok(Expression::Time(start)),
                None => "the time is known in regions only, and bodies do not move".into(),
            },
            "x" | "y" | "z" | "dx" | "dy" | "dz" if name != lower => return self.name(&lower),
            "z" | "dz" => "z is known in the regions of a 3D grid, and dz after such a [grid]".into(),
            "x" | "y" | "dx" | "dy" => {
                "x and y are known in regions and bodies, dx and dy after [grid], and y and dy not in 1D"
                    .into()
            }
            _ => {
                let values = self.scope.values.iter().map(|(known, _)| known.as_str());
                let known: Vec<_> =
                    values.chain(coordinates.iter().copied()).chain(["pi"]).collect();
                format!(
                    "define it in [constants] before its use, or {}",
                    text::suggestion(name, &known)
                )
            }
        };
        Err((format!("unknown name {}", text::quoted(name)), remedy))
    }

    fn call(&mut self, name: &str) -> Parsed {
        let Some(&(name, wanted, ..)) =
            FUNCTIONS.iter().find(|function| function.0.eq_ignore_ascii_case(name))
        else {
            let known: Vec<_> = FUNCTIONS
                .iter()
                .map(|function| function.0)
                .filter(|name| name.starts_with(is_name_character))
                .collect();
            return Err((
                format!("unknown function {}", text::quoted(name)),
                text::suggestion(name, &known),
            ));
        };
        let mut arguments = vec![self.either()?];
        while self.take(&[","]).is_some() {
            arguments.push(self.either()?);
        }
        self.take(&[")"]).ok_or_else(|| self.unexpected("`)`"))?;
        if let ("hypot", 3) = (name, arguments.len()) {
            let last = arguments.remove(2);
            arguments = vec![apply(name, arguments), last];
        }
        if arguments.len() != wanted {
            let remedy =
                format!("give it {wanted}, with commas between them and points in numbers");
            return Err((
                format!("`{name}` has {} here", text::counted(arguments.len(), "argument")),
                remedy,
            ));
        }
        Ok(apply(name, arguments))
    }
}

pub(crate) fn is_name_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Result<f64, ParseError> {
        let scope = Scope { values: vec![("R".into(), 0.5)], coordinates: 2, start: None };
        Expression::parse(text, &scope).map(|expression| expression.at([3.0, -4.0, 0.0], None))
    }

    #[test]
    fn operators_bind_as_on_paper() {
        let sums = [
            ("-x^2", -9.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("8/4/2", 1.0),
            ("1 - 2 - 3", -4.0),
            ("1 + 2*x**2", 19.0),
            ("hypot(x, y)*R", 2.5),
            ("hypot(x, y, 12)", 13.0),
            ("1e-1*1E+1", 1.0),
        ];
        let truths = [
            ("1 < x < 2", 0.0),
            ("2 < x <= 3", 1.0),
            ("x > 0 || y > 0 && x < 0", 1.0),
            ("!(x == 3)", 0.0),
            ("if(y < 0, 7, sqrt(y))", 7.0),
            ("y > 0 && sqrt(y) < 1", 0.0),
        ];
        for (text, expected) in sums.into_iter().chain(truths) {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_failure_is_not_hidden() {
        for text in ["sqrt(y) < 1", "max(sqrt(y), 1)", "min(1, ln(y))", "1/(x - 3) > 0", "!sqrt(y)"]
        {
            assert!(value(text).unwrap().is_nan(), "{text}");
        }
    }

    #[test]
    fn limits_are_enforced_and_the_longest_sum_fits_the_stack() {
        assert!(
            value(&format!("{}x{}", "(".repeat(99), ")".repeat(99)))
                .unwrap_err()
                .0
                .contains("nests")
        );
        assert!(value(&"-".repeat(999)).unwrap_err().0.contains("nests"));
        assert!(value(&"x+".repeat(LONGEST)).unwrap_err().0.contains("longer"));
        let doubling = format!("{}x{}", "0<(".repeat(60), ")<1".repeat(60));
        assert!(value(&doubling).unwrap_err().0.contains("too many terms"));
        assert_eq!(value(&format!("{}x", "x+".repeat(2047))), Ok(6144.0));
    }
}
