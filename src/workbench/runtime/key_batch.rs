//! Keys that arrive in one read: mends an escape sequence that was split, and tells a paste from typing.

use crossterm::event::KeyCode;

use crate::workbench::store::Message;
use crate::workbench::store::key::Key;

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

pub fn interpret(mut batch: Vec<Message>) -> Vec<Message> {
    rejoin(&mut batch);
    mark_paste(batch)
}

fn typed(message: &Message) -> Option<char> {
    if let Message::Key(key) = message { key.typed() } else { None }
}

/// crossterm reads two escape characters as one Esc, so the rest of a key that follows Esc would be typed as text.
fn rejoin(batch: &mut Vec<Message>) {
    for index in (0..batch.len()).rev() {
        if !matches!(batch[index], Message::Key(Key { code: KeyCode::Esc, .. })) {
            continue;
        }
        let rest: String = batch[index + 1..].iter().map_while(typed).take(4).collect();
        let found = SEQUENCES
            .iter()
            .find_map(|(forms, key)| Some((forms.iter().find(|form| rest.starts_with(**form))?, key.parse().ok()?)));
        if let Some((form, key)) = found {
            batch.splice(index + 1..=index + form.len(), [Message::Key(key)]);
        }
    }
}

/// A batch in which a line brings its own indentation was pasted, since a typist leaves that to the editor.
fn mark_paste(batch: Vec<Message>) -> Vec<Message> {
    if !batch.windows(2).any(|pair| typed(&pair[0]) == Some('\r') && typed(&pair[1]) == Some(' ')) {
        return batch;
    }
    batch
        .into_iter()
        .map(|message| if let Message::Key(key) = message { Message::PastedKey(key) } else { message })
        .collect()
}
