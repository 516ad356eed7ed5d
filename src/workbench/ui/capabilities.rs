//! The last step of every frame: no cell leaves with a character or a colour that the terminal lacks.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use crate::document::Charset;
use crate::workbench::store::{Colours, State};

/// A shorter run of blanks costs less to write again than to jump over.
const LONG_GAP: usize = 6;

/// Takes from long runs of blanks the styles that do not show on them, so that dimming a pane resends only its text.
fn plain_gaps(buffer: &mut Buffer) {
    let is_blank =
        |cell: &Cell| cell.symbol() == " " && !cell.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED);
    let runs = buffer.content.chunk_by_mut(|one, next| is_blank(one) && is_blank(next));
    for cell in runs.filter(|run| run.len() >= LONG_GAP).flatten() {
        (cell.fg, cell.modifier) = (Color::Reset, Modifier::empty());
    }
}

pub fn for_terminal(buffer: &mut Buffer, state: &State) {
    plain_gaps(buffer);
    let or_theme =
        |colour: Color, theme: Option<Color>| if colour == Color::Reset { theme.unwrap_or(colour) } else { colour };
    for cell in &mut buffer.content {
        let unfit = cell.symbol().chars().find(|character| state.charset.narrow(*character) != *character);
        if let Some(first) = unfit.and(cell.symbol().chars().next()) {
            cell.set_char(state.charset.narrow(first));
        }
        cell.fg = available(or_theme(cell.fg, state.theme.text.fg), state.colours);
        cell.bg = available(or_theme(cell.bg, state.theme.text.bg), state.colours);
        if state.colours == Colours::Sixteen && state.charset != Charset::Unicode {
            // The Linux console shows italics as green.
            cell.modifier.remove(Modifier::ITALIC);
        }
    }
}

fn available(colour: Color, colours: Colours) -> Color {
    let Color::Rgb(red, green, blue) = colour else { return colour };
    match colours {
        Colours::True => colour,
        Colours::Indexed => Color::Indexed(nearest_of_256([red, green, blue])),
        Colours::Sixteen => Color::Indexed(nearest_of_16([red, green, blue])),
    }
}

/// xterm's palette has a 6×6×6 cube from 16, and 24 greys from 232.
fn nearest_of_256(rgb: [u8; 3]) -> u8 {
    const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
    let distance =
        |other: [u8; 3]| (0..3).map(|channel| u32::from(rgb[channel].abs_diff(other[channel])).pow(2)).sum::<u32>();
    let steps =
        rgb.map(|channel| (0..6).min_by_key(|step| LEVELS[usize::from(*step)].abs_diff(channel)).unwrap_or(0u8));
    let grey = (rgb.iter().map(|channel| channel / 3).sum::<u8>().saturating_sub(3) / 10).min(23);
    if distance([8 + 10 * grey; 3]) < distance(steps.map(|step| LEVELS[usize::from(step)])) {
        232 + grey
    } else {
        16 + 36 * steps[0] + 6 * steps[1] + steps[2]
    }
}

/// By hue rather than distance, which would turn every pale colour grey.
fn nearest_of_16([red, green, blue]: [u8; 3]) -> u8 {
    let (least, most) = (red.min(green).min(blue), red.max(green).max(blue));
    if most - least < 40 {
        return [0, 8, 7, 7, 15][usize::from(most / 60)];
    }
    let strong = |channel: u8| u8::from(channel > least.midpoint(most));
    strong(red) + 2 * strong(green) + 4 * strong(blue) + 8 * u8::from(most > 215)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_of_the_xterm_palette_find_their_index() {
        assert_eq!([[0x5f, 0xaf, 0xff], [0x1c; 3], [0xff; 3], [0; 3]].map(nearest_of_256), [75, 234, 231, 16]);
        assert_eq!([[0x87, 0xd7, 0x87], [0xff, 0x5f, 0x5f], [0x1c; 3]].map(nearest_of_16), [2, 9, 0]);
    }
}
