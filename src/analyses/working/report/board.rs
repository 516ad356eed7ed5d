//! The structure function, step by step.

use super::algebra::{self, LONGEST, Variables, Written};
use super::mocus::braced;
use crate::analyses::Presentation;
use crate::analyses::diagram::Structure;
use crate::analyses::sets::SetKind;
use crate::analyses::working::{Expansion, Pivot, Polynomial, SetForm, StructureFunction};
use crate::document::json::{self, Json, json};
use crate::document::{Block, NumberFormat, Tone};
use crate::solver::Probability;
use crate::solver::boolean::Var;
use crate::system::{Error, too_long};

const MOST_TERMS_SHOWN: usize = 128;
/// A product longer than this gets spaces, so that it can be wrapped between its factors.
const LONGEST_WORD: usize = 60;

/// Numbered steps, each a heading over indented formulas.
#[derive(Default)]
struct Board {
    blocks: Vec<Block>,
    steps: usize,
}

impl Board {
    fn step(&mut self, title: &str) {
        self.steps += 1;
        self.blocks.push(Block::Heading(format!("{}. {title}", self.steps)));
    }

    fn write(&mut self, lines: impl IntoIterator<Item = String>) {
        let loosen =
            |word: &str| if word.chars().count() > LONGEST_WORD { word.replace('⋅', " ⋅ ") } else { word.into() };
        let line = |line: String| format!("  {}", line.split(' ').map(loosen).collect::<Vec<_>>().join(" "));
        self.blocks.push(Block::text(lines.into_iter().map(line).collect::<Vec<_>>().join("\n")));
    }

    fn psi(&mut self, text: Option<String>) {
        match text {
            Some(text) => self.write([format!("ψ = {text}")]),
            None => self.blocks.push(Block::warning(format!("Too long, with more than {LONGEST} characters."))),
        }
    }

    fn result(&mut self, structure: &Structure, figure: String) {
        let top = &structure.nodes[structure.root()].name;
        self.blocks.push(Block::Text(Tone::Highlight, format!("  Q({top}) = {figure}")));
        self.blocks.push(Block::note(format!("  Q is the unavailability {}.", structure.timing)));
    }

    /// The expanded form and its expectation. `independent` holds the numbers that may be put in for the variables.
    fn expansion(
        &mut self,
        structure: &Structure,
        expansion: &Result<Expansion, Error>,
        independent: Option<&[Probability]>,
        presentation: &Presentation,
    ) {
        let format = presentation.format;
        self.step("Expanded, with Y² = Y");
        let expansion = match expansion {
            Ok(expansion) => expansion,
            Err(why) => return self.blocks.push(presentation.refusal("Not shown", why)),
        };
        let variables = Variables::of(structure);
        self.write([format!("ψ = {}", shown(&expansion.polynomial, &variables))]);
        self.step("With the numbers put in");
        let (terms, total) = match (&expansion.terms, expansion.expectation()) {
            (Ok(terms), Ok(total)) => (terms, total),
            (_, why) => return self.blocks.extend(why.err().map(|why| presentation.refusal("Not shown", &why))),
        };
        if terms.len() <= MOST_TERMS_SHOWN {
            let number = |known: &[Probability], var: Var| Written::atom(format.probability(known[var.index()]));
            let put_in = independent.map(|known| algebra::polynomial(&expansion.polynomial, |var| number(known, var)));
            let values = algebra::sum(terms.iter().map(|term| (term.is_sign_negative(), format.number(term.abs()))));
            if put_in.is_none() {
                self.blocks
                    .push(Block::note("A product's expectation is the probability that all its events are failed."));
            }
            let lines = put_in.filter(|put_in| *put_in != values).into_iter().chain([values]);
            self.write(lines.map(|line| format!("E[ψ] = {line}")));
        }
        let rounding = terms.iter().map(|term| term.abs()).sum::<f64>() * f64::EPSILON;
        self.result(structure, below_one(if total.abs() <= rounding { 0.0 } else { total }, format));
        if rounding > total * 10f64.powi(-(format.digits.min(9) as i32) - 1) {
            self.blocks.push(Block::warning(
                "The terms nearly cancel, so rounding may have spoilt this sum. Go by the exact figure.",
            ));
        }
    }
}

/// A sum has no digits to tell how near one it is.
fn below_one(figure: f64, format: NumberFormat) -> String {
    match figure {
        ..1.0 => format.probability(Probability::new(figure)),
        _ => format!("≈{}", format.number(figure)),
    }
}

fn shown(polynomial: &Polynomial, variables: &Variables) -> String {
    match polynomial.terms.len() {
        0..=MOST_TERMS_SHOWN => algebra::polynomial(polynomial, |var| variables.get(var)),
        count => format!("a sum of {count} terms, too long to write (more than {MOST_TERMS_SHOWN})"),
    }
}

pub fn structure_function(function: &StructureFunction, presentation: &Presentation) -> Vec<Block> {
    let (structure, mut board) = (&function.structure, Board::default());
    let (top, variables) = (&structure.nodes[structure.root()].name, Variables::of(structure));
    board.blocks.push(Block::note(format!("Each variable is 1 when its event has failed, and ψ is 1 when {top} has.")));
    board.step("Boolean");
    board.psi(algebra::boolean(structure));
    board.step("Algebraic: and is a product, or is 1 − Π(1 − Y)");
    board.psi(algebra::algebraic(structure, &variables));
    if let Some(with_powers) = &function.with_powers {
        board.step("Multiplied out");
        board.write([format!("ψ = {}", shown(with_powers, &variables))]);
        board.blocks.push(Block::note("A power is a repeated event. Numbers put in now would count it twice."));
    }
    board.expansion(structure, &function.expansion, function.independent.as_deref(), presentation);
    board.blocks
}

pub fn set_form(form: &SetForm, presentation: &Presentation) -> Vec<Block> {
    let (structure, mut board, cut) = (&form.structure, Board::default(), form.kind == SetKind::Cut);
    let variables = Variables::of(structure);
    let (letter, titles) = match form.kind {
        SetKind::Cut => {
            ('K', ["A cut set has failed when all its events have", "The top has failed when any cut set has"])
        }
        SetKind::Path => {
            ('P', ["A path set has failed when any of its events has", "The top has failed when every path set has"])
        }
    };
    let each = |set: &Vec<Var>| {
        let events: Vec<Written> = set.iter().map(|&var| variables.get(var)).collect();
        if cut { Written::all(&events) } else { Written::any(&events) }
    };
    let sets: Vec<Written> = form.sets.iter().map(each).collect();
    let names = names_by_var(structure);
    board.step(titles[0]);
    board.write(form.sets.iter().zip(&sets).zip(1..).map(|((set, written), number)| {
        format!("{letter}{number} = {}: {}", braced(set.iter().map(|&var| names(var))), written.text)
    }));
    board.step(titles[1]);
    board.psi(Some(if cut { Written::any(&sets) } else { Written::all(&sets) }.text));
    board.expansion(structure, &form.expansion, None, presentation);
    board.blocks
}

pub fn pivot(pivot: &Pivot, presentation: &Presentation) -> Vec<Block> {
    let format = presentation.format;
    let (structure, mut board) = (&pivot.structure, Board::default());
    let (top, variables) = (&structure.nodes[structure.root()].name, Variables::of(structure));
    let (name, variable) = (names_by_var(structure)(pivot.event), variables.get(pivot.event).text);
    board
        .blocks
        .extend(pivot.passed_over.as_ref().map(|other| Block::note(format!("{other} is not an event of {top}."))));
    board.step(&format!("Split on {name}"));
    board.write([format!("ψ = {variable}⋅ψ({variable} = 1) + (1 − {variable})⋅ψ({variable} = 0)")]);
    for (index, (state, value)) in [("failed", 1), ("working", 0)].into_iter().enumerate() {
        board.step(&format!("With {name} {state}"));
        let branch = pivot.branches[index].as_ref().map_or_else(Error::to_string, |branch| shown(branch, &variables));
        let given = pivot.numbers.iter().map(|numbers| format.probability(numbers.given[index]));
        let given = given.map(|given| format!("Q({top} | {name} {state}) = {given}"));
        board.write(std::iter::once(format!("ψ({variable} = {value}) = {branch}")).chain(given));
    }
    board.step("Weighted by the two states");
    match &pivot.numbers {
        Ok(numbers) => {
            let product = |factors: [Probability; 2]| {
                Written::all(&factors.map(|factor| Written::atom(format.probability(factor))))
            };
            let parts = [[numbers.event, numbers.given[0]], [!numbers.event, numbers.given[1]]].map(product);
            board.write([format!("E[ψ] = {} + {}", parts[0].text, parts[1].text)]);
            board.result(structure, format.probability(numbers.total()));
        }
        Err(why) => board.blocks.push(presentation.refusal("Not shown", why)),
    }
    board.blocks
}

fn names_by_var<'a>(structure: &'a Structure) -> impl Fn(Var) -> &'a str {
    let events = structure.events();
    move |var| &*events[events.partition_point(|event| event.0 < var)].1.name
}

/// A form that is too long is null.
pub fn structure_function_json(function: Option<&StructureFunction>) -> Json {
    let Some(StructureFunction { structure, expansion, .. }) = function else { return Json::Null };
    let (variables, names) = (Variables::of(structure), names_by_var(structure));
    let polynomial = expansion.as_ref().ok().map(|expansion| &expansion.polynomial);
    let expanded = polynomial.map(|polynomial| algebra::polynomial(polynomial, |var| variables.get(var)));
    let terms = polynomial.map(|polynomial| {
        let terms = polynomial.terms.iter().map(|term| {
            let events = term.events.iter().map(|&var| names(var)).collect();
            json::object([("coefficient", term.coefficient.into()), ("events", events)])
        });
        terms.collect::<Json>()
    });
    json!({
        "boolean": algebra::boolean(structure),
        "algebraic": algebra::algebraic(structure, &variables).as_deref().map(algebra::with_plain_operators),
        "expanded": expanded.as_deref().map(algebra::with_plain_operators),
        "terms": terms,
    })
}

/// The forms of a structure function that are too long to write, each with the reason.
pub fn unwritten_forms(function: &StructureFunction) -> Vec<(&'static str, Error)> {
    let StructureFunction { structure, expansion, .. } = function;
    let long = |form: Option<String>| form.is_none().then(|| too_long(LONGEST, "characters"));
    let forms = [
        ("Boolean", long(algebra::boolean(structure))),
        ("algebraic", long(algebra::algebraic(structure, &Variables::of(structure)))),
        ("expanded", expansion.as_ref().err().cloned()),
    ];
    forms.into_iter().filter_map(|(form, why)| Some((form, why?))).collect()
}
