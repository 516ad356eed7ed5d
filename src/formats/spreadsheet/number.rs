//! Numbers as a spreadsheet writes them, with either decimal mark.

use super::grid::Cell;
use crate::model::Diagnostic;
use crate::model::draft::Expression;

pub struct CellValue {
    pub expression: Expression,
    /// The number, if the cell holds nothing else.
    pub bare: Option<f64>,
}

/// Which decimal marks the file is seen to use, from the cells that can be read only one way.
#[derive(Clone, Copy)]
pub struct DecimalMarks {
    point: bool,
    comma: bool,
    /// Semicolons separate the cells where the decimal mark is a comma.
    semicolons: bool,
}

impl DecimalMarks {
    pub fn seen_in<'a>(cells: impl Iterator<Item = &'a Cell>, semicolons: bool) -> Self {
        let seen: Vec<char> = cells.filter_map(|cell| certain_mark(split(&ungrouped(&cell.text)).0)).collect();
        Self { point: seen.contains(&'.'), comma: seen.contains(&','), semicolons }
    }

    /// A bare number is taken to be in `unit`.
    pub fn read(self, cell: &Cell, unit: &str) -> Result<CellValue, Diagnostic> {
        let text = ungrouped(&cell.text);
        let (digits, rest) = split(&text);
        let decimal = match certain_mark(digits) {
            Some(mark) => mark,
            None if digits.contains(',') && self.comma && !self.point => ',',
            None if digits.contains('.') && !self.comma && (self.point || !self.semicolons) => '.',
            None if !digits.contains(['.', ',']) => '.',
            None => return Err(ambiguous(cell, digits)),
        };
        let (whole, fraction) =
            digits.rsplit_once(decimal).map_or((digits, None), |(whole, fraction)| (whole, Some(fraction)));
        if whole.contains(['.', ',']) && !whole.split(['.', ',']).skip(1).all(|group| group.len() == 3) {
            return Err(ambiguous(cell, digits));
        }
        let number = whole.replace(['.', ','], "")
            + &fraction.map_or_else(String::new, |fraction| format!(".{fraction}"))
            + rest;
        let bare = number.parse::<f64>().ok().filter(|_| !digits.is_empty());
        let text = if bare.is_some() { format!("{number} {unit}") } else { number };
        let expression = Expression::parse(&text, cell.span)
            .map_err(|fault| cell.error(format!("\"{}\" is not a number: {}", cell.text, fault.message)))?;
        Ok(CellValue { expression, bare })
    }
}

fn ambiguous(cell: &Cell, digits: &str) -> Diagnostic {
    let message = format!("in \"{digits}\" the mark could be a decimal mark or a thousands separator");
    cell.error(message).hint("write it without a thousands separator, or with a fourth decimal")
}

/// Without the blanks or apostrophes that group thousands in `1 200,5` and `1'200.5`.
fn ungrouped(text: &str) -> String {
    const SEPARATORS: [char; 3] = [' ', '\'', '’'];
    let whole = text.split(|character: char| !character.is_ascii_digit() && !SEPARATORS.contains(&character)).next();
    let whole = whole.unwrap_or_default().trim_end();
    let mut groups = whole.split(SEPARATORS).map(str::len);
    if groups.next().is_some_and(|first| (1..=3).contains(&first)) && groups.all(|group| group == 3) {
        whole.replace(SEPARATORS, "") + &text[whole.len()..]
    } else {
        text.into()
    }
}

/// The leading digits and marks, and what follows them.
fn split(text: &str) -> (&str, &str) {
    text.split_at(
        text.find(|character: char| !character.is_ascii_digit() && !matches!(character, '.' | ','))
            .unwrap_or(text.len()),
    )
}

/// The decimal mark, unless there is none or it could group thousands.
fn certain_mark(digits: &str) -> Option<char> {
    let at = digits.rfind(['.', ','])?;
    let (whole, mark, fraction) = (&digits[..at], char::from(digits.as_bytes()[at]), &digits[at + 1..]);
    let could_group = fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    (!whole.contains(mark) && !could_group).then_some(mark)
}
