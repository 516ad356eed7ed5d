use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use unicode_width::UnicodeWidthStr;

use super::layout::plain;
use super::words::line_width;
use super::*;
use crate::document::{
    Axis, Bar, Bars, Block, Chart, Column, Document, Row, Section, Series, Table, Tone, Tree, TreeNode,
};
use crate::model::{Hours, Rate};
use crate::solver::Probability;

const ASCII: Style = Style { format: NumberFormat { digits: 4 }, charset: Charset::Ascii };
const MARKUP: &str = "=<script>alert(\"1\")</script> | *a* [b](http://c) ``` &amp; \u{1b}[2J";

fn table(name: &str) -> Table {
    let columns = [Column::text("Name"), Column::number("Probability"), Column::number("Rate").expendable(1)];
    let row = |name: &str, q: f64| Row::new([Cell::Name(name.into()), Cell::probability(q), Rate(q / 10.0).into()]);
    Table::new(columns, [row(name, 1.234_567_89e-7), row("ポンプ", 0.5)])
}

fn tree(name: &str, depths: &[usize]) -> Tree {
    let node = |(index, depth): (usize, &usize)| TreeNode {
        depth: *depth,
        name: format!("{name}{index}"),
        symbol: if depths.get(index + 1) > Some(depth) { "OR".into() } else { String::new() },
        values: vec![Cell::probability(0.25)],
        remark: if index == 0 { name.into() } else { String::new() },
        tone: Tone::Plain,
    };
    Tree { nodes: depths.iter().enumerate().map(node).collect() }
}

fn curves(name: &str, logarithmic: bool, series: &[&[(f64, f64)]]) -> Chart {
    Chart {
        title: name.into(),
        x: Axis { title: "time (h)".into(), logarithmic: false },
        y: Axis { title: name.into(), logarithmic },
        series: series
            .iter()
            .map(|points| Series { is_scattered: false, name: name.into(), points: points.to_vec() })
            .collect(),
        levels: vec![(name.into(), 0.5)],
        marks: vec![(name.into(), 4.0)],
    }
}

fn bars(name: &str, parts: &[f64]) -> Bars {
    let bar = |scale: f64| Bar {
        label: name.into(),
        start: 0.0,
        parts: parts.iter().map(|part| part * scale).collect(),
        values: vec![Cell::Money(scale, "$".into())],
    };
    Bars { title: name.into(), legend: vec![name.into(), "loss".into()], bars: vec![bar(1.0), bar(2.0)] }
}

fn blocks(name: &str, numbers: &[f64]) -> Vec<Block> {
    let points: Vec<_> = numbers.iter().copied().zip(numbers.iter().copied().rev()).collect();
    vec![
        Block::Heading(name.into()),
        Block::warning(name),
        Block::facts([(name, Cell::text(name)), ("MTTF", Hours(1234.0).into())]),
        Block::Table(table(name)),
        Block::Table(Table::default()),
        Block::Bars(bars(name, numbers)),
        Block::Chart(curves(name, false, &[&points])),
        Block::Chart(curves(name, true, &[&points, &[], &points])),
        Block::Tree(tree(name, &[0, 1, 2, 2, 1])),
        Block::Tree(tree(name, &(0..30).collect::<Vec<_>>())),
        Block::Tree(tree(name, &[])),
    ]
}

fn document(blocks: Vec<Block>) -> Document {
    Document { title: MARKUP.into(), sections: vec![Section::new(MARKUP, blocks)] }
}

#[test]
fn wide_characters_line_up() {
    let shown = plain(&lines(&[Block::Table(table("pump"))], 80, Style::default()));
    assert_eq!(
        shown,
        "Name    Probability        Rate\npump       1.235e-7  1.235e-8/h\nポンプ          0.5      0.05/h\n"
    );
}

#[test]
fn a_narrow_pane_drops_columns_then_shortens_names_and_never_cuts_a_number() {
    let table = table("feedwater_pump_a");
    let fitted = |width| fit_columns(&table, 0..9, width, ASCII);
    assert_eq!(fitted(41), [(0, 16), (1, 11), (2, 10)]);
    assert_eq!(fitted(40), [(0, 16), (1, 11)]);
    assert_eq!(fitted(16), [(0, 6), (1, 8)]);
    assert_eq!(fitted(15), [(0, 15)]);
    assert_eq!(cell(&table.rows[0].cells[0], &table.columns[0], 10, ASCII), "feedwat...");
    assert_eq!(cell(&table.rows[0].cells[1], &table.columns[1], 7, ASCII), "#######");
}

#[test]
fn a_report_loses_nothing_however_narrow() {
    let report = text(&document(vec![Block::Table(table("feedwater_pump_a"))]), 10, ASCII);
    assert!(report.contains("feedwater_pump_a     1.235e-7  1.235e-8/h"), "{report}");
}

#[test]
fn a_tree_is_an_outline() {
    let shown = plain(&tree_lines(&tree("g", &[0, 1, 2, 2, 1, 2]), 60, Style::default()));
    let expected =
        ["g0 OR     0.25  g", "├─ g1 OR  0.25", "│  ├─ g2  0.25", "│  └─ g3  0.25", "└─ g4 OR  0.25", "   └─ g5  0.25"];
    assert_eq!(shown.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn bars_share_one_scale() {
    let shown = plain(&lines(&[Block::Bars(bars("gear", &[1.0, 3.0]))], 29, ASCII));
    assert_eq!(shown, "gear\ngear  ##======          $1.00\ngear  ####============  $2.00\n# gear   = loss\n");
}

#[test]
fn the_cursor_reads_a_computed_point_and_not_one_between() {
    let picture = curves("q", false, &[&[(0.0, 0.0), (3.0, 0.999_999_9), (10.0, 1.0)]]);
    let shown = plain(&chart(&picture, 60, 14, Some(0.4), ASCII));
    assert!(shown.contains("time (h) = 3   * q = 0.9999999"), "{shown}");
}

#[test]
fn curves_that_coincide_are_told_apart_without_colour() {
    let points = [(0.0, 0.1), (10.0, 0.9)];
    let picture = chart(&curves("q", false, &[&points, &points]), 60, 14, None, Style::default());
    let plot = plain(&picture[1..8]);
    assert!(plot.contains('*') && plot.contains('o'), "{plot}");
}

#[test]
fn ticks_are_round_and_have_the_digits_to_differ() {
    let labels = |low: f64, high: f64, logarithmic| {
        let picture = Chart { levels: Vec::new(), ..curves("", logarithmic, &[&[(0.0, low), (1.0, high)]]) };
        scale::scales(&picture).unwrap().1.ticks(5).into_iter().map(|tick| tick.1).collect::<Vec<_>>()
    };
    assert_eq!(labels(0.0, 1.0, false), ["0", "0.5", "1"]);
    assert_eq!(labels(0.999_998, 1.0, false), ["0.999998", "0.9999985", "0.999999", "0.9999995", "1"]);
    assert_eq!(labels(2e-6, 3e-3, true), ["1e-6", "1e-5", "1e-4", "0.001", "0.01"]);
}

#[test]
fn any_data_fit_any_size() {
    const NUMBERS: [f64; 12] =
        [0.0, 1.0, -3.0, 0.5, 4.0, 1e-320, 1e-200, 1e299, f64::MAX, f64::NAN, f64::INFINITY, 1.0 + 1e-15];
    let mut rng = Pcg64::seed_from_u64(1);
    for round in 0..240 {
        let numbers: Vec<f64> = (0..round % 5).map(|_| NUMBERS[rng.random_range(0..NUMBERS.len())]).collect();
        let blocks = blocks(["", "λ ≥ 予備ポンプ予備ポンプ e\u{301}", MARKUP][rng.random_range(0..3)], &numbers);
        let style = Style { charset: [Charset::Unicode, Charset::Console, Charset::Ascii][round % 3], ..ASCII };
        let (width, height) = (round / 3, rng.random_range(0..25));
        let mut shown = lines(&blocks, width, style);
        for block in &blocks {
            if let Block::Chart(picture) = block {
                let picture = chart(picture, width, height, Some(NUMBERS[round % NUMBERS.len()]), style);
                assert!(picture.len() <= height);
                shown.extend(picture);
            }
        }
        for line in &shown {
            assert!(line_width(line) <= width.max(2), "{line:?} is wider than {width}");
        }
        assert!(plain(&shown).chars().all(|shown| shown == '\n' || style.charset.narrow(shown) == shown));
        let page = html(&document(blocks), style.format);
        assert!(!page.contains("NaN") && !page.contains("inf,"), "{numbers:?}");
    }
}

#[test]
fn a_very_deep_tree_takes_little_room() {
    let deep = tree("g", &(0..5000).collect::<Vec<_>>());
    assert!(text(&document(vec![Block::Tree(deep)]), 80, ASCII).lines().all(|line| line.width() < 160));
}

#[test]
fn csv_has_full_precision_and_units_in_its_titles() {
    let bounds = Cell::Bounds(Probability::new(0.25), Probability::new(0.5));
    let facts = Block::facts([("Loss", Cell::Money(-1234.5, "€".into())), ("Q", bounds)]);
    let report = csv(&Document {
        title: "Plant".into(),
        sections: vec![Section::new("", vec![Block::Table(table("a,b")), facts])],
    });
    let expected = "Name,Probability,Rate (/h)\n\"a,b\",1.23456789e-7,1.2345678899999999e-8\nポンプ,0.5,0.05\n\nLoss,-1234.5,€\nQ,\"[0.25, 0.5]\",\n";
    assert_eq!(report, format!("Plant\n\n{expected}"));
}

#[test]
fn a_workbook_has_numbers_under_titles_with_units_and_takes_any_name() {
    use calamine::{Data, Reader, Xlsx};

    let bounds = Cell::Bounds(Probability::new(0.25), Probability::new(0.5));
    let rows = [
        Row::new([Cell::text("=1+1"), bounds, Cell::Time(crate::model::Hours(8.0)), Cell::Measure(2.0, "FIT")]),
        Row::new([Cell::text("7"), Cell::probability(0.125), Cell::Missing, Cell::Rate(Rate(0.5))]),
    ];
    let table = Block::Table(Table::new(["Name", "Q", "MTTR", "Rate"].map(Column::text), rows));
    let titles = ["Report", "report", "", "'a[1]:*?/\\'", "History", &"ポンプ🔧".repeat(9000)];
    let sections = titles.map(|title| Section::new(title, vec![table.clone(), Block::text(title)])).into();
    let mut workbook =
        Xlsx::new(std::io::Cursor::new(super::xlsx(&Document { title: String::new(), sections }))).unwrap();
    let sheets = workbook.worksheets();
    assert_eq!(sheets.len(), 1 + titles.len());
    let (text, number) = (|text: &str| Data::String(text.into()), Data::Float);
    let expected = [
        ["Name", "Q, low end", "Q, high end", "MTTR (h)", "Rate", "Unit of Rate"].map(text),
        [text("=1+1"), number(0.25), number(0.5), number(8.0), number(2.0), text("FIT")],
        [text("7"), number(0.125), number(0.125), Data::Empty, number(0.5), text("/h")],
    ];
    assert_eq!(sheets[1].1.rows().take(3).collect::<Vec<_>>(), expected);
}

#[test]
fn csv_quotes_a_semicolon_and_leaves_a_blank_line_empty() {
    let sections = vec![Section::new("", vec![Block::text("a;=1\n\nsay \"b\"")])];
    assert_eq!(csv(&Document { title: String::new(), sections }), "\"a;=1\"\n\n\"say \"\"b\"\"\"\n");
}

#[test]
fn text_is_never_a_formula_in_a_spreadsheet() {
    for name in ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\t=1", "a\n=1"] {
        let report = csv(&document(blocks(name, &[1.0, 2.0])));
        for (text, separator) in [(report, b','), (table_tsv(&table(name)), b'\t')] {
            let mut reader = ::csv::ReaderBuilder::new()
                .delimiter(separator)
                .has_headers(false)
                .flexible(true)
                .from_reader(text.as_bytes());
            for record in reader.records() {
                assert!(
                    record.unwrap().iter().all(|field| !field.trim_start().starts_with(['=', '+', '-', '@'])),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn text_stays_text_in_html() {
    let page = html(&document(blocks(MARKUP, &[1.0, 2.0])), NumberFormat::default());
    assert!(!page.contains("<script") && !page.contains('\u{1b}'));
    let body = &page[page.find("<body>").unwrap()..page.find("</html>").unwrap()];
    let body = roxmltree::Document::parse(body).unwrap();
    let holds_markup = |tag: &str| {
        body.descendants().any(|node| node.has_tag_name(tag) && node.text() == Some(&MARKUP.replace('\u{1b}', "?")))
    };
    assert!(["h1", "h2", "h3", "p", "th", "td", "figcaption", "text"].into_iter().all(holds_markup));
}

#[test]
fn text_stays_text_in_markdown() {
    let shown = |block| {
        markdown(&Document { title: String::new(), sections: vec![Section::new("", vec![block])] }, ASCII.format)
    };
    assert_eq!(
        shown(Block::text("1. <b>pump_a</b> _x_ [y](http://z)")),
        "1\\. &lt;b&gt;pump_a&lt;/b&gt; \\_x\\_ \\[y\\](http\\://z)\n"
    );
    assert!(
        shown(Block::Table(table("a|b")))
            .starts_with("| Name | Probability | Rate |\n| --- | ---: | ---: |\n| a\\|b | 1.235e-7 |")
    );
    assert!(shown(Block::Tree(tree("```", &[0]))).starts_with("````text\n```0"));
}
