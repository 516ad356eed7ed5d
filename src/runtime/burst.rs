//! What keys that arrive together say about each other.

use crossterm::event::KeyCode;

use crate::store::Message;
use crate::store::key::Key;

/// What follows the escape character for the keys that are likely to be pressed straight after Esc.
const SEQUENCES: [(&[&str], &str); 19] = [
    (&["[A", "OA"], "up"),
    (&["[B", "OB"], "down"),
    (&["[C", "OC"], "right"),
    (&["[D", "OD"], "left"),
    (&["[H", "OH", "[1~"], "home"),
    (&["[F", "OF", "[4~"], "end"),
    (&["[3~"], "delete"),
    (&["[5~"], "pageup"),
    (&["[6~"], "pagedown"),
    (&["[Z"], "shift+tab"),
    (&["OP", "[11~"], "f1"),
    (&["OQ", "[12~"], "f2"),
    (&["OR", "[13~"], "f3"),
    (&["OS", "[14~"], "f4"),
    (&["[15~"], "f5"),
    (&["[17~"], "f6"),
    (&["[18~"], "f7"),
    (&["[19~"], "f8"),
    (&["[24~"], "f12"),
];

pub fn interpret(mut burst: Vec<Message>) -> Vec<Message> {
    rejoin(&mut burst);
    mark_paste(burst)
}

fn typed(message: &Message) -> Option<char> {
    if let Message::Key(key) = message { key.typed() } else { None }
}

/// crossterm reads two escape characters as one Esc, so the rest of a key that follows Esc would be typed as text.
fn rejoin(burst: &mut Vec<Message>) {
    for index in (0..burst.len()).rev() {
        if !matches!(burst[index], Message::Key(Key { code: KeyCode::Esc, .. })) {
            continue;
        }
        let rest: String = burst[index + 1..].iter().map_while(typed).take(4).collect();
        let found = SEQUENCES
            .iter()
            .find_map(|(forms, key)| Some((forms.iter().find(|form| rest.starts_with(**form))?, key.parse().ok()?)));
        if let Some((form, key)) = found {
            burst.splice(index + 1..=index + form.len(), [Message::Key(key)]);
        }
    }
}

/// A burst in which a line brings its own indentation was pasted, since a typist leaves that to the editor.
fn mark_paste(burst: Vec<Message>) -> Vec<Message> {
    if !burst.windows(2).any(|pair| typed(&pair[0]) == Some('\r') && typed(&pair[1]) == Some(' ')) {
        return burst;
    }
    burst
        .into_iter()
        .map(|message| if let Message::Key(key) = message { Message::PastedKey(key) } else { message })
        .collect()
}
