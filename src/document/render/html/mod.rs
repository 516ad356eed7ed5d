//! The report as one HTML file with no script and no outside resources.
//!
//! The line ends between elements let two reports be compared line by line.

mod charts;
mod svg;
mod trees;

use maud::{DOCTYPE, Markup, PreEscaped, html};
use unicode_width::UnicodeWidthStr;

use self::svg::one_line;
use super::Style;
use super::layout::{drawing_lines, plain};
use super::words::longest_word;
use crate::document::{Block, Cell, Charset, Document, Drawing, NumberFormat, Table, Tone};

/// A table with more columns than this is printed in smaller type.
const MANY_COLUMNS: usize = 7;
/// A longer word may be broken, so that its table stays on the page.
const LONG_WORD: usize = 32;
/// The characters of a drawing that fit across a page at full size.
const PAGE_COLUMNS: usize = 92;

pub fn html(document: &Document, format: NumberFormat) -> String {
    let title = one_line(&document.title);
    let page = html! {
        (DOCTYPE) "\n"
        html lang="en" {
            "\n"
            head {
                "\n"
                meta charset="utf-8"; "\n"
                meta name="viewport" content="width=device-width, initial-scale=1"; "\n"
                title { (title) } "\n"
                style { "\n" (PreEscaped(include_str!("style.css"))) } "\n"
            }
            "\n"
            body {
                "\n"
                h1 { (title) } "\n"
                (contents(document))
                @for (index, section) in document.sections.iter().enumerate() {
                    section id={ "s" (index) } {
                        "\n"
                        @if !section.title.is_empty() { h2 { (one_line(&section.title)) } "\n" }
                        @for part in &section.blocks { (block(part, format)) "\n" }
                    }
                    "\n"
                }
            }
            "\n"
        }
        "\n"
    };
    page.into_string()
}

/// A short report has no table of contents.
fn contents(document: &Document) -> Markup {
    let titled = || document.sections.iter().enumerate().filter(|(_, section)| !section.title.is_empty());
    html! {
        @if titled().count() > 3 {
            nav { ol {
                "\n"
                @for (index, section) in titled() { li { a href={ "#s" (index) } { (one_line(&section.title)) } } "\n" }
            } }
            "\n"
        }
    }
}

fn block(block: &Block, format: NumberFormat) -> Markup {
    match block {
        Block::Heading(title) => html! { h3 { (one_line(title)) } },
        Block::Text(tone, text) => html! { p class=[classes([class(*tone)])] { (lines(text)) } },
        Block::Facts(facts) => html! {
            table.facts {
                "\n"
                @for (name, value) in facts { tr { th { (one_line(name)) } (cell(value, false, format)) } "\n" }
            }
        },
        Block::Table(rows) => table(rows, format),
        Block::Bars(bars) => figure(&bars.title, charts::bars(bars, format)),
        Block::Chart(chart) => figure(&chart.title, charts::chart(chart, format)),
        Block::Tree(tree) => html! { figure { "\n" (trees::tree(tree, format)) } },
        Block::Drawing(picture) => drawing(picture, format),
        Block::Listing(text) => html! { pre.listing { "\n" (lines(text)) } },
    }
}

/// Text without control characters, but for its line ends.
fn lines(text: &str) -> String {
    text.lines().map(one_line).collect::<Vec<_>>().join("\n")
}

fn figure(title: &str, picture: Markup) -> Markup {
    html! { figure.picture { "\n" figcaption { (one_line(title)) } "\n" (picture) } }
}

fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain | Tone::Name | Tone::Series(_) => "",
        Tone::Muted => "muted",
        Tone::Heading => "heading",
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Warning => "warning",
        Tone::Highlight => "highlight",
    }
}

/// The value of a `class` attribute, if any of the names is not empty.
fn classes<const N: usize>(names: [&str; N]) -> Option<String> {
    Some(names.join(" ").trim().to_owned()).filter(|names| !names.is_empty())
}

fn alignment(right_aligned: bool) -> &'static str {
    if right_aligned { "right" } else { "" }
}

fn table(table: &Table, format: NumberFormat) -> Markup {
    html! {
        div.wide.many[table.columns.len() > MANY_COLUMNS] { table {
            "\n"
            thead { tr {
                @for column in &table.columns {
                    th class=[classes([alignment(column.right_aligned)])] { (one_line(&column.title)) }
                }
            } }
            "\n"
            tbody {
                "\n"
                @for row in &table.rows {
                    tr class=[classes([class(row.tone)])] {
                        @for (value, column) in row.cells.iter().zip(&table.columns) {
                            (cell(value, column.right_aligned, format))
                        }
                    }
                    "\n"
                }
            }
            "\n"
        } }
    }
}

fn cell(value: &Cell, right_aligned: bool, format: NumberFormat) -> Markup {
    if let Cell::Gauge(fraction) = value {
        let percent = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) * 100.0 };
        return html! { td { span.gauge { span style=(format!("width:{percent:.0}%")) {} } } };
    }
    let text = value.show(format);
    let breaking = match value.magnitude() {
        Some(_) => "figure",
        None if longest_word(&text) > LONG_WORD => "long",
        None => "",
    };
    html! { td class=[classes([alignment(right_aligned), breaking])] { (one_line(&text)) } }
}

/// A wide drawing is set smaller, down to what can still be read.
fn drawing(drawing: &Drawing, format: NumberFormat) -> Markup {
    let text = plain(&drawing_lines(drawing, Style { format, charset: Charset::Unicode }));
    let width = text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0).max(PAGE_COLUMNS);
    html! { pre style={ "font-size:" ((12 * PAGE_COLUMNS / width).max(6)) "px" } { "\n" (lines(&text)) } }
}
