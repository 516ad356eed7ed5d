//! The text of an expression.

use std::ops::Range;

use super::rewording::reworded;
use super::{Deviate, Expr, Expression, Operator, Unit, magnitude};
use crate::model::draft::{MAX_NESTING, Reference};
use crate::model::{Diagnostic, Span, is_name_character, nearest, quoted, unquote};

pub struct Function {
    pub name: &'static str,
    pub help: &'static str,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    Apply(Operator),
    Draw(Deviate),
}

const fn function(name: &'static str, meaning: Meaning, help: &'static str) -> Function {
    Function { name, help, meaning }
}

pub static FUNCTIONS: [Function; 12] = [
    function("exp", Meaning::Apply(Operator::Exp), "exp(x): e to the power x"),
    function("ln", Meaning::Apply(Operator::Ln), "ln(x): the natural logarithm"),
    function("log10", Meaning::Apply(Operator::Log10), "log10(x): the logarithm to base 10"),
    function("sqrt", Meaning::Apply(Operator::Sqrt), "sqrt(x): the square root"),
    function("min", Meaning::Apply(Operator::Min), "min(a, b, ...): the least"),
    function("max", Meaning::Apply(Operator::Max), "max(a, b, ...): the greatest"),
    function("choose", Meaning::Apply(Operator::Choose), "choose(n, k): the ways to pick k of n"),
    function("lognormal", Meaning::Draw(Deviate::Lognormal), "lognormal(mean, error_factor), the factor at 95%"),
    function("normal", Meaning::Draw(Deviate::Normal), "normal(mean, standard_deviation)"),
    function("uniform", Meaning::Draw(Deviate::Uniform), "uniform(low, high)"),
    function("beta", Meaning::Draw(Deviate::Beta), "beta(alpha, beta)"),
    function("gamma", Meaning::Draw(Deviate::Gamma), "gamma(shape, scale)"),
];

/// Longer signs stand before their prefixes.
pub const COMPARISONS: [(&str, Operator); 10] = [
    (">=", Operator::GreaterOrEqual),
    ("<=", Operator::LessOrEqual),
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
    (">", Operator::Greater),
    ("<", Operator::Less),
    ("=", Operator::Equal),
    ("≥", Operator::GreaterOrEqual),
    ("≤", Operator::LessOrEqual),
    ("≠", Operator::NotEqual),
];

const MINUS: &[&str] = &["-", "−", "–"];
const TIMES: &[&str] = &["*", "×", "·", "⋅"];
const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// What surrounds an expression.
pub struct Context<'a> {
    /// Turns a byte range of the text into its place in the file.
    pub locate: &'a dyn Fn(Range<usize>) -> Span,
    /// Names that are read whole though they hold a hyphen or spell a unit: those of places and parts lists.
    pub is_name: &'a dyn Fn(&str) -> bool,
    /// Whether comparisons joined by `and`, `or` and `not` are wanted.
    pub condition: bool,
}

impl Expression {
    /// Every error points at the whole of `span`.
    pub fn parse(text: &str, span: Span) -> Result<Self, Diagnostic> {
        Self::parse_in(text, &Context { locate: &|_| span, is_name: &|_| false, condition: false })
    }

    pub fn parse_in(text: &str, context: &Context) -> Result<Self, Diagnostic> {
        Self::parse_as_written(text, context).map_err(|mut error| {
            let meant = reworded(text).filter(|meant| Self::parse_as_written(meant, context).is_ok());
            error.hints.extend(meant.map(|meant| format!("perhaps write {meant}")));
            error
        })
    }

    fn parse_as_written(text: &str, context: &Context) -> Result<Self, Diagnostic> {
        let mut parser = Parser { text, at: 0, depth: 0, context };
        let tree = parser.whole()?;
        if !parser.rest().is_empty() {
            return Err(parser.unexpected("an operator or the end"));
        }
        Ok(Self { tree, text: text.trim().into(), span: (context.locate)(0..text.len()) })
    }
}

type Parsed = Result<Expr, Diagnostic>;

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    context: &'a Context<'a>,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Parsed {
        if self.context.condition { self.joined("or", Operator::Or) } else { self.sum() }
    }

    fn joined(&mut self, keyword: &str, operator: Operator) -> Parsed {
        let mut terms = Vec::new();
        while terms.is_empty() || self.keyword(keyword) {
            terms.push(if operator == Operator::Or { self.joined("and", Operator::And)? } else { self.comparison()? });
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Expr::Apply(operator, terms) })
    }

    fn comparison(&mut self) -> Parsed {
        if self.keyword("not") {
            return Ok(Expr::Apply(Operator::Not, vec![self.nested(Self::comparison)?]));
        }
        let left = self.sum()?;
        match COMPARISONS.iter().find(|(sign, _)| self.sign(&[sign])) {
            Some((_, operator)) => Ok(Expr::Apply(*operator, vec![left, self.sum()?])),
            None => Ok(left),
        }
    }

    fn sum(&mut self) -> Parsed {
        let mut terms = vec![self.product()?];
        loop {
            if self.sign(&["+"]) {
                terms.push(self.product()?);
            } else if self.sign(MINUS) {
                terms.push(Expr::Apply(Operator::Negate, vec![self.product()?]));
            } else {
                return Ok(if terms.len() == 1 { terms.remove(0) } else { Expr::Apply(Operator::Add, terms) });
            }
        }
    }

    fn product(&mut self) -> Parsed {
        let depth = self.depth;
        let mut left = self.measure()?;
        loop {
            let operator = if self.sign(TIMES) {
                self.refuse_lost_superscript()?;
                Operator::Multiply
            } else if self.sign(&["/", "÷", "∕"]) || self.keyword("per") {
                self.refuse_unit_or_name()?;
                Operator::Divide
            } else {
                self.depth = depth;
                return Ok(left);
            };
            let right = self.measure()?;
            match &mut left {
                Expr::Apply(same, factors) if *same == operator => factors.push(right),
                _ => {
                    self.deepen()?;
                    left = Expr::Apply(operator, vec![left, right]);
                }
            }
        }
    }

    /// A unit takes the whole power before it, so that `10^6 h` is a time.
    fn measure(&mut self) -> Parsed {
        let mut number = self.power()?;
        let word = self.word();
        if magnitude(word).is_some() {
            number = Expr::Apply(Operator::Multiply, vec![number, self.name(word, word.len())]);
        }
        self.skip_one_of_reciprocal();
        let word = if self.rest().starts_with('%') { "%" } else { self.word() };
        let Some(unit) = Unit::named(word).or_else(|| Unit::yielding(word)) else { return Ok(number) };
        let start = self.at;
        self.at += word.len();
        if self.lowered_minus_one(unit) {
            return Ok(per(number, unit));
        }
        match self.exponent()? {
            None => Ok(Expr::Measure(Box::new(number), unit)),
            // `1e-6 h^-1` is how textbooks write a rate; taken as (1e-6 h)^-1 it would be a million an hour.
            Some(Expr::Apply(Operator::Negate, one)) if matches!(one[..], [Expr::Number(1.0)]) => Ok(per(number, unit)),
            Some(_) => Err(self
                .error(start..self.at, "this power could be of the unit alone or of the whole quantity")
                .hint("use brackets, as in (8 h)^2")),
        }
    }

    /// Passes over the 1 of `1e-6 1/h`.
    fn skip_one_of_reciprocal(&mut self) {
        let start = self.at;
        if self.sign(&["1"]) {
            let after_one = self.at;
            if self.sign(&["/"]) && Unit::named(self.word()).or_else(|| Unit::yielding(self.word())).is_some() {
                self.at = after_one;
                return;
            }
        }
        self.at = start;
    }

    /// Passes over the end of `h-1`, which is what a pasted h⁻¹ becomes. `1 year-1 day` stays a difference.
    fn lowered_minus_one(&mut self, unit: &Unit) -> bool {
        let rest = self.text[self.at..].trim_start();
        let after = MINUS.iter().find_map(|minus| rest.strip_prefix(minus)?.strip_prefix('1'));
        let ends = |after: &&str| after.trim_start().chars().next().is_none_or(|next| matches!(next, ')' | ',' | '+'));
        let Some(after) = after.filter(ends).filter(|_| unit.time_power == 1) else { return false };
        self.at = self.text.len() - after.len();
        true
    }

    fn power(&mut self) -> Parsed {
        if self.sign(MINUS) {
            return Ok(Expr::Apply(Operator::Negate, vec![self.nested(Self::power)?]));
        }
        self.sign(&["+"]);
        let base = self.atom()?;
        Ok(match self.exponent()? {
            Some(exponent) => Expr::Apply(Operator::Power, vec![base, exponent]),
            None => base,
        })
    }

    fn exponent(&mut self) -> Result<Option<Expr>, Diagnostic> {
        if self.sign(&["^", "**"]) {
            return self.nested(Self::power).map(Some);
        }
        let negative = self.sign(&["⁻"]);
        let mut value = None;
        while let Some(digit) = SUPERSCRIPTS[..10].iter().position(|digit| self.text[self.at..].starts_with(*digit)) {
            self.at += SUPERSCRIPTS[digit].len_utf8();
            value = Some(value.unwrap_or(0.0) * 10.0 + digit as f64);
        }
        match value.map(Expr::Number) {
            Some(number) if negative => Ok(Some(Expr::Apply(Operator::Negate, vec![number]))),
            None if negative => Err(self.unexpected("a raised digit")),
            number => Ok(number),
        }
    }

    fn atom(&mut self) -> Parsed {
        if self.sign(&["("]) {
            let inner = self.nested(Self::whole)?;
            return if self.sign(&[")"]) { Ok(inner) } else { Err(self.unexpected("\")\"")) };
        }
        let (rest, start) = (self.rest(), self.at);
        if let Some((name, length)) = unquote(rest) {
            return Ok(self.name(&name, length));
        }
        let length = rest.chars().take(256).take_while(|c| is_name_character(*c)).map(char::len_utf8).sum();
        let (run, digits) = (&rest[..length], number_length(rest));
        if length > digits && (self.context.is_name)(run) && !rest[length..].starts_with('(') {
            return Ok(self.name(run, length));
        }
        if digits > 0 {
            return self.number(digits);
        }
        let word = self.word();
        if word.is_empty() {
            return Err(self.unexpected("a number or a name"));
        }
        if rest[word.len()..].trim_start().starts_with('(') {
            self.at += word.len();
            return self.call(word, start);
        }
        match Unit::named(word).filter(|_| !(self.context.is_name)(word)) {
            Some(unit) => {
                self.at += word.len();
                let one = Expr::Number(1.0);
                Ok(if self.lowered_minus_one(unit) { per(one, unit) } else { Expr::Measure(Box::new(one), unit) })
            }
            None => Ok(self.name(word, word.len())),
        }
    }

    fn name(&mut self, name: &str, length: usize) -> Expr {
        self.at += length;
        Expr::Name(Reference { name: name.into(), span: (self.context.locate)(self.at - length..self.at) })
    }

    fn number(&mut self, length: usize) -> Parsed {
        let place = self.at..self.at + length;
        let text = self.text[place.clone()].replace(['−', '–'], "-");
        self.at += length;
        let mantissa = text.split(['e', 'E']).next().unwrap_or_default();
        match text.parse::<f64>() {
            Ok(0.0) if mantissa.contains(|c| matches!(c, '1'..='9')) => {
                Err(self.error(place, "this number is too small"))
            }
            Ok(1.0) if text.starts_with("0.9") => Err(self
                .error(place, "this number is too close to 1 to be told from it")
                .hint("give the small probability of failure instead")),
            Ok(value) if value.is_finite() => Ok(Expr::Number(value)),
            _ => Err(self.error(place, "this number is too large")),
        }
    }

    fn call(&mut self, name: &str, start: usize) -> Parsed {
        let Some(function) = FUNCTIONS.iter().find(|function| function.name.eq_ignore_ascii_case(name)) else {
            let names = || FUNCTIONS.iter().map(|function| function.name);
            let hint = match nearest(name, names()) {
                _ if name.eq_ignore_ascii_case("log") => "write ln or log10".into(),
                _ if name.eq_ignore_ascii_case("weibull") => {
                    "a law of life is a key of the component, as in weibull: {shape: 2, scale: 1000 h}".into()
                }
                _ if name.eq_ignore_ascii_case("exponential") => {
                    "an exponential life needs only its rate or its mean, as in failure_rate: 1e-4/h".into()
                }
                Some(near) => format!("did you mean \"{near}\"?"),
                None => format!("a product needs *; the functions are {}", names().collect::<Vec<_>>().join(", ")),
            };
            return Err(self.error(start..self.at, format!("no function {}", quoted(name))).hint(hint));
        };
        self.sign(&["("]);
        let mut arguments = vec![self.nested(Self::sum)?];
        while self.sign(&[","]) {
            arguments.push(self.nested(Self::sum)?);
        }
        if !self.sign(&[")"]) {
            return Err(self.unexpected("\",\" or \")\""));
        }
        let (fits, call) = match function.meaning {
            Meaning::Apply(operator) => (operator.takes(arguments.len()), Expr::Apply(operator, arguments)),
            // Open-PSA's third argument of a lognormal is left out, or `lognormal(1,5, 3)` would pass.
            Meaning::Draw(deviate) => (arguments.len() == 2, Expr::Draw(deviate, arguments)),
        };
        if fits {
            return Ok(call);
        }
        let error = self.error(start..self.at, format!("wrong number of arguments for {}", function.name));
        let comma = self.text[start..self.at].match_indices(',').any(|(at, _)| is_decimal_comma(self.text, start + at));
        Err(error.hint(if comma { DECIMAL_COMMA } else { function.help }))
    }

    /// `2×10-6` is what a pasted 2×10⁻⁶ often becomes, and it would come to 14.
    fn refuse_lost_superscript(&mut self) -> Result<(), Diagnostic> {
        let after_ten = self.rest().strip_prefix("10").and_then(|rest| rest.strip_prefix(['-', '−', '–']));
        if after_ten.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())) {
            let error =
                self.error(self.at..self.at + 2, "this looks like a power of ten that has lost its superscript");
            return Err(error.hint("write 2e-6 or 2 * 10^-6; for a difference, put spaces around the minus"));
        }
        Ok(())
    }

    fn refuse_unit_or_name(&mut self) -> Result<(), Diagnostic> {
        let word = self.word();
        if Unit::named(word).is_some() && (self.context.is_name)(word) {
            let error = self.error(self.at..self.at + word.len(), format!("\"{word}\" is both a unit and a name here"));
            return Err(error.hint("spell the unit another way, or put the name in double quotes"));
        }
        Ok(())
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        self.deepen()?;
        let inner = parse(self);
        self.depth -= 1;
        inner
    }

    /// One level of brackets may add several levels to the tree, as a sum of products of powers does. So the limit here
    /// is a quarter of the tree's.
    fn deepen(&mut self) -> Result<(), Diagnostic> {
        self.depth += 1;
        if self.depth > MAX_NESTING / 4 {
            let message = format!("this expression nests deeper than the limit of {}", MAX_NESTING / 4);
            return Err(self.error(self.at..self.at, message).hint("name some of its parts under parameters"));
        }
        Ok(())
    }

    /// Skips blanks.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest();
        let in_word = |c: char| is_name_character(c) && !matches!(c, '-' | '.' | '\'') && !SUPERSCRIPTS.contains(&c);
        &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())]
    }

    fn keyword(&mut self, keyword: &str) -> bool {
        let found = self.word().eq_ignore_ascii_case(keyword) && !self.rest()[keyword.len()..].starts_with('-');
        self.at += if found { keyword.len() } else { 0 };
        found
    }

    fn sign(&mut self, spellings: &[&str]) -> bool {
        let rest = self.rest();
        let found = spellings.iter().find(|sign| rest.starts_with(**sign));
        self.at += found.map_or(0, |sign| sign.len());
        found.is_some()
    }

    fn error(&self, place: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error((self.context.locate)(place), message)
    }

    fn unexpected(&mut self, wanted: &str) -> Diagnostic {
        let (rest, word) = (self.rest(), self.word());
        let Some(first) = rest.chars().next() else {
            return self.error(0..self.text.len(), format!("{} ends where {wanted} should follow", quoted(self.text)));
        };
        let found = if word.is_empty() { &rest[..first.len_utf8()] } else { word };
        let place = self.at..self.at + found.len();
        if is_decimal_comma(self.text, self.at) {
            return self.error(place, format!("{} has a comma in a number", quoted(self.text))).hint(DECIMAL_COMMA);
        }
        let after_digit = self.text[..self.at].trim_end().ends_with(|c: char| c.is_ascii_digit());
        if after_digit && first.is_alphabetic() {
            let units = super::UNITS.iter().flat_map(|unit| unit.spellings).copied();
            let hint = match nearest(word, units).filter(|_| word.len() > 2) {
                Some(near) => format!("did you mean \"{near}\"?"),
                None => "the units are s, min, h, day, week, month, year, %, FIT and FPMH; a product needs *".into(),
            };
            return self.error(place, format!("no unit {}", quoted(word))).hint(hint);
        }
        let error = self.error(place, format!("expected {wanted}, but found {}", quoted(found)));
        match first {
            '$' | '€' | '£' | '¥' | '₹' => error.hint("write amounts bare, and the currency under cost.currency"),
            '0'..='9' | '\'' | '_' | '.' if after_digit => error.hint("write a number without thousands separators"),
            _ => error,
        }
    }
}

fn per(number: Expr, unit: &'static Unit) -> Expr {
    Expr::Apply(Operator::Divide, vec![number, Expr::Measure(Box::new(Expr::Number(1.0)), unit)])
}

pub const DECIMAL_COMMA: &str = "write a decimal point, not a decimal comma, and no thousands separator";

/// Whether a comma stands at `at` with a digit hard against each side.
pub fn is_decimal_comma(text: &str, at: usize) -> bool {
    let around = text.as_bytes().get(at.saturating_sub(1)..at + 2);
    matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']))
}

/// The length of the number that `text` starts with, or 0.
fn number_length(text: &str) -> usize {
    fn after_digits(text: &str) -> &str {
        text.trim_start_matches(|c: char| c.is_ascii_digit())
    }
    let rest = after_digits(text);
    let rest = rest.strip_prefix('.').map_or(rest, after_digits);
    if matches!(&text[..text.len() - rest.len()], "" | ".") {
        return 0;
    }
    let exponent = rest.strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-', '−', '–']).unwrap_or(rest));
    text.len() - exponent.filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).map_or(rest, after_digits).len()
}
