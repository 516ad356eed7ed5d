//! Whether a cell's words announce a total.

const TOTALS: &str = "total totals subtotal sum overall σ summe gesamt gesamtsumme zwischensumme somme totale totaal \
                      suma summa soma итого всего 合计 合計";
/// Words that say what is summed, and so name no part.
const QUALIFIERS: &str =
    "grand sub fit fpmh failure failures rate λ of all parts safe dangerous detected undetected sd su dd du";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wording {
    /// "Grand total", "Total dangerous".
    Total,
    /// "Card total".
    EndsInTotal,
    /// "Total pressure probe", "Total failure".
    MentionsTotal,
    Other,
}

impl Wording {
    pub fn of(text: &str) -> Self {
        let lower = text.to_lowercase();
        let among = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
        let words = lower.split(|character: char| !character.is_alphanumeric());
        let telling = words.filter(|word| !word.is_empty() && !among(QUALIFIERS, word));
        let totals: Vec<bool> = telling.map(|word| among(TOTALS, word)).collect();
        match (totals.contains(&true), totals.contains(&false)) {
            (false, _) => Self::Other,
            _ if lower.ends_with("failure") => Self::MentionsTotal,
            (true, false) => Self::Total,
            _ if totals.ends_with(&[true]) => Self::EndsInTotal,
            _ => Self::MentionsTotal,
        }
    }
}
