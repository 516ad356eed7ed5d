//! What a terminal can show.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Charset {
    #[default]
    Unicode,
    /// The Linux console: square box drawing, blocks and Latin-1, but no braille, rounded corners or mathematics.
    Console,
    Ascii,
}

impl Charset {
    fn has(self, character: char) -> bool {
        match self {
            Self::Unicode => true,
            Self::Console => character <= 'ÿ' || "─│┌┐└┘├┤┬┴┼═║█░▒←→↑↓".contains(character),
            Self::Ascii => character.is_ascii(),
        }
    }

    /// A stand-in of one column, for what is already laid out. Control characters never pass.
    pub fn narrow(self, character: char) -> char {
        match character {
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '?',
            _ if character.is_control() => '?',
            _ if self.has(character) => character,
            '╭' | '┏' => self.narrow('┌'),
            '╮' | '┓' => self.narrow('┐'),
            '╰' | '┗' => self.narrow('└'),
            '╯' | '┛' => self.narrow('┘'),
            '━' | '╌' | '┄' => self.narrow('─'),
            '┃' | '╎' | '┆' | '┊' => self.narrow('│'),
            '─' | '−' | '–' | '—' => '-',
            '═' => '=',
            '│' | '║' => '|',
            '\u{2500}'..='\u{257f}' => '+',
            '░' => ':',
            '▒' => '=',
            '\u{2580}'..='\u{259f}' | '■' => '#',
            '\u{2800}' | '\u{a0}' => ' ',
            '\u{2801}'..='\u{28ff}' | '•' | '●' | '◆' | '★' | '⋅' => '*',
            '○' | '°' => 'o',
            '·' | '…' => '.',
            '→' | '▶' | '▸' | '►' | '›' | '»' | '≥' => '>',
            '←' | '◀' | '◂' | '◄' | '‹' | '«' | '≤' => '<',
            '↑' | '▲' | '▴' => '^',
            '↓' | '▼' | '▾' => 'v',
            '×' | '✗' => 'x',
            '≈' => '~',
            '‘' | '’' | '′' => '\'',
            '“' | '”' => '"',
            _ => '?',
        }
    }

    /// Text with its symbols spelt out where need be, for what is not yet laid out.
    pub fn spell(self, text: &str) -> Cow<'_, str> {
        if text.chars().all(|character| self.narrow(character) == character) {
            return Cow::Borrowed(text);
        }
        let mut spelt = String::new();
        for character in text.chars() {
            match word(character) {
                Some(word) if !self.has(character) => spelt.push_str(word),
                _ => spelt.push(self.narrow(character)),
            }
        }
        Cow::Owned(spelt)
    }
}

fn word(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '\n' | '\t' => " ",
        'α' => "alpha",
        'β' => "beta",
        'γ' => "gamma",
        'λ' => "lambda",
        'μ' | 'µ' => "mu",
        'π' => "pi",
        'ψ' => "psi",
        'Σ' => "sum",
        'Π' => "product",
        'Δ' => "delta",
        '²' => "^2",
        '³' => "^3",
        '≥' => ">=",
        '≤' => "<=",
        '±' => "+-",
        '→' => "->",
        '←' => "<-",
        '↔' => "<->",
        '…' => "...",
        '∞' => "inf",
        '€' => "EUR ",
        '£' => "GBP ",
        _ => return None,
    })
}
