//! What the board and the diagrams show.

use super::*;
use crate::analyses::diagram::{Lit, block_diagram, fault_tree, structure, success_tree};
use crate::analyses::working::Derivation;
use crate::document::render::{self, Style};
use crate::document::{Block, Charset, Document, NumberFormat};
use crate::formats::examples;
use crate::solver::Budget;
use crate::system::Top;
use crate::system::testing::system;

const WIDTH: usize = 76;

fn text(sections: Vec<Section>, charset: Charset) -> String {
    render::text(&Document { title: String::new(), sections }, WIDTH, Style { charset, ..Style::default() })
}

fn derived(yaml: &str) -> Working {
    let system = system(yaml);
    crate::analyses::working::working(&system, &Top::all(&system)[0], &Derivation::ALL, None, &Budget::default())
        .unwrap()
}

fn views(yaml: &str, failed: &[&str]) -> String {
    let system = system(yaml);
    let structure = structure(&system, &Top::all(&system)[0], &Budget::default()).unwrap();
    let lit = Lit { events: failed.iter().map(|&name| name.into()).collect(), failed: true };
    let drawing = block_diagram(&structure, &lit, None, 1, NumberFormat::default());
    let blocks = vec![
        Block::Tree(fault_tree(&structure, &lit)),
        Block::Tree(success_tree(&structure, &lit)),
        Block::Drawing(drawing),
    ];
    text(vec![Section::new("Views", blocks)], Charset::Unicode)
}

#[test]
fn two_of_three_is_worked_step_by_step() {
    let derived =
        derived("components: {Y1: 0.3, Y2: 0.3, Y3: 0.3}\ngates: {top: (Y1 and Y2) or (Y2 and Y3) or (Y3 and Y1)}");
    insta::assert_snapshot!(text(working(&derived, &Presentation::default()), Charset::Unicode));
    let fields = structure_function_json(derived.structure_function());
    assert_eq!(fields["algebraic"], "1 - (1 - Y1*Y2)*(1 - Y2*Y3)*(1 - Y3*Y1)");
    assert_eq!(fields["expanded"], "Y1*Y2 + Y1*Y3 + Y2*Y3 - 2*Y1*Y2*Y3");
    assert!(methods_json(derived.methods())["markov"].is_null());
}

#[test]
fn the_lectures_fit_a_small_ascii_screen() {
    for (name, figure) in [("gas-oven", "2.986e-4"), ("tail-gas", "0.04901"), ("two-of-three", "0.216")] {
        let shown =
            text(working(&derived(examples::named(name).unwrap().text), &Presentation::default()), Charset::Ascii);
        assert!(shown.lines().all(|line| line.len() <= WIDTH && !line.contains('?')), "{shown}");
        assert_eq!(shown.matches(&format!(") = {figure}\n")).count(), 4, "{shown}");
    }
}

#[test]
fn a_cut_set_lights_up_every_view() {
    insta::assert_snapshot!(views(
        "components: {a: 0.1, b: 0.1, c: 0.2, d: 0.3, e: 0.5}\n\
         common_cause: {twins: {members: [a, b], beta: 0.1}}\n\
         gates: {top: 'vote or (c and deep) or (d and not e)', vote: 'atleast(2, a, b, c)', deep: d or e}",
        &["twins"]
    ));
}

#[test]
fn a_network_is_drawn_with_its_links() {
    let parts = "components: {a: 0.1, b: 0.1, c: 0.1, d: 0.1, e: 0.1}\nblocks:\n  top:\n    network: ";
    let networks = [
        "[in -> a -> c -> out, in -> b -> d -> out, a <-> e <-> d, b <-> e <-> c]",
        "[in -> a -> c -> out, in -> b -> d -> out, a -> d, b -> c, in -> e -> out]",
        "[in -> a -> b -> out, in -> c -> j -> d -> out, a <-> c, d -> e -> c]\n    junctions: [j]",
    ];
    insta::assert_snapshot!(networks.map(|network| views(&format!("{parts}{network}"), &["a"])).concat());
}

#[test]
fn without_data_the_algebra_still_shows() {
    let shown = text(
        working(&derived("components:\n  TT-1:\n  b: 0.5\ngates: {top: TT-1 xor b}"), &Presentation::default()),
        Charset::Ascii,
    );
    assert!(shown.contains("psi = Y[TT-1] + b - 2*Y[TT-1]*b") && shown.contains("no data for TT-1"), "{shown}");
}

#[test]
fn a_sum_that_cancels_is_not_passed_off_as_the_figure() {
    let derived = derived("components: {a: 0.999999999, b: 0.999999999}\ngates: {top: not a and not b}");
    assert!(text(working(&derived, &Presentation::default()), Charset::Ascii).contains("nearly cancel"));
}
