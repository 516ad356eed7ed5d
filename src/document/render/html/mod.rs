//! The report as one HTML file with no script and no outside resources.

mod charts;
mod svg;
mod trees;

use unicode_width::UnicodeWidthStr;

use self::svg::escape;
use super::Style;
use super::layout::{drawing_lines, plain};
use super::words::longest_word;
use crate::document::{Block, Cell, Charset, Document, Drawing, NumberFormat, Row, Table, Tone};

/// A table with more columns than this is printed in smaller type.
const MANY_COLUMNS: usize = 7;
/// A longer word may be broken, so that its table stays on the page.
const LONG_WORD: usize = 32;
/// The characters of a drawing that fit across a page at full size.
const PAGE_COLUMNS: usize = 92;

pub fn html(document: &Document, format: NumberFormat) -> String {
    let title = escape(&document.title);
    let mut page = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n",
        include_str!("style.css")
    );
    let titled = || document.sections.iter().enumerate().filter(|(_, section)| !section.title.is_empty());
    if titled().count() > 3 {
        page += "<nav><ol>\n";
        page.extend(titled().map(|(index, to)| format!("<li><a href=\"#s{index}\">{}</a></li>\n", escape(&to.title))));
        page += "</ol></nav>\n";
    }
    for (index, section) in document.sections.iter().enumerate() {
        page += &format!("<section id=\"s{index}\">\n");
        if !section.title.is_empty() {
            page += &format!("<h2>{}</h2>\n", escape(&section.title));
        }
        page.extend(section.blocks.iter().map(|part| block(part, format)));
        page += "</section>\n";
    }
    page + "</body>\n</html>\n"
}

fn block(block: &Block, format: NumberFormat) -> String {
    match block {
        Block::Heading(title) => format!("<h3>{}</h3>\n", escape(title)),
        Block::Text(tone, text) => {
            let lines: Vec<_> = text.lines().map(escape).collect();
            format!("<p{}>{}</p>\n", classes([class(*tone)]), lines.join("\n"))
        }
        Block::Facts(facts) => {
            let row = |(name, value): &(String, Cell)| {
                format!("<tr><th>{}</th>{}</tr>\n", escape(name), cell(value, false, format))
            };
            format!("<table class=\"facts\">\n{}</table>\n", facts.iter().map(row).collect::<String>())
        }
        Block::Table(rows) => table(rows, format),
        Block::Bars(bars) => figure(&bars.title, &charts::bars(bars, format)),
        Block::Chart(chart) => figure(&chart.title, &charts::chart(chart, format)),
        Block::Tree(tree) => format!("<figure>\n{}</figure>\n", trees::tree(tree, format)),
        Block::Drawing(picture) => drawing(picture, format),
    }
}

fn figure(title: &str, picture: &str) -> String {
    format!("<figure class=\"picture\">\n<figcaption>{}</figcaption>\n{picture}</figure>\n", escape(title))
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

fn classes<const N: usize>(names: [&str; N]) -> String {
    match names.join(" ").trim() {
        "" => String::new(),
        names => format!(" class=\"{names}\""),
    }
}

fn alignment(right_aligned: bool) -> &'static str {
    if right_aligned { "right" } else { "" }
}

fn table(table: &Table, format: NumberFormat) -> String {
    let titles = table.columns.iter();
    let titles: String = titles
        .map(|column| format!("<th{}>{}</th>", classes([alignment(column.right_aligned)]), escape(&column.title)))
        .collect();
    let row = |row: &Row| {
        let cells =
            row.cells.iter().zip(&table.columns).map(|(value, column)| cell(value, column.right_aligned, format));
        format!("<tr{}>{}</tr>\n", classes([class(row.tone)]), cells.collect::<String>())
    };
    let rows: String = table.rows.iter().map(row).collect();
    let wrapper = classes(["wide", if table.columns.len() > MANY_COLUMNS { "many" } else { "" }]);
    format!("<div{wrapper}><table>\n<thead><tr>{titles}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n")
}

fn cell(value: &Cell, right_aligned: bool, format: NumberFormat) -> String {
    if let Cell::Gauge(fraction) = value {
        let percent = if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) * 100.0 };
        return format!("<td><span class=\"gauge\"><span style=\"width:{percent:.0}%\"></span></span></td>");
    }
    let text = value.show(format);
    let breaking = match value.magnitude() {
        Some(_) => "figure",
        None if longest_word(&text) > LONG_WORD => "long",
        None => "",
    };
    format!("<td{}>{}</td>", classes([alignment(right_aligned), breaking]), escape(&text))
}

/// A wide drawing is set smaller, down to what can still be read.
fn drawing(drawing: &Drawing, format: NumberFormat) -> String {
    let text = plain(&drawing_lines(drawing, Style { format, charset: Charset::Unicode }));
    let width = text.lines().map(UnicodeWidthStr::width).max().unwrap_or(0).max(PAGE_COLUMNS);
    let lines: Vec<_> = text.lines().map(escape).collect();
    format!("<pre style=\"font-size:{}px\">\n{}</pre>\n", (12 * PAGE_COLUMNS / width).max(6), lines.join("\n"))
}
