use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::formats::{dot, load_text, load_with};
use crate::model::Settings;

const MODELS: [&str; 6] = [
    include_str!("constructs.xml"),
    include_str!("../../../tests/exchange/models/common-cause.xml"),
    include_str!("../../../tests/exchange/models/connectives.xml"),
    include_str!("../../../tests/exchange/models/event-trees.xml"),
    include_str!("../../../tests/exchange/models/laws.xml"),
    include_str!("../../../tests/exchange/models/scopes.xml"),
];
const VALUES: [&str; 10] = ["", "0", "1", "-1", "2", "1e308", "18446744073709551615", "é.&amp;", "private", "true"];

/// Most changes keep the text well-formed, so that they reach past the XML parser.
fn mutated(model: &str, rng: &mut Pcg64) -> String {
    let mut pieces: Vec<String> = model.split_inclusive('>').map(Into::into).collect();
    let (index, other) = (rng.random_range(0..pieces.len()), pieces.choose(rng).unwrap().clone());
    let quoted = |piece: &str| piece.rsplit('"').nth(1).map(|value| format!("\"{value}\""));
    match (rng.random_range(0..8), quoted(&pieces[index])) {
        (0..3, Some(old)) => {
            pieces[index] = pieces[index].replace(&old, &format!("\"{}\"", VALUES.choose(rng).unwrap()))
        }
        (3, Some(old)) => pieces[index] = pieces[index].replace(&old, &quoted(&other).unwrap_or_default()),
        (4, _) => _ = pieces.remove(index),
        (5, _) => pieces[index].insert(0, *['<', '&', '"', 'é'].choose(rng).unwrap()),
        (6, _) => pieces.truncate(index),
        _ => pieces
            .insert(index, if other.ends_with("/>") { other } else { other.replace("</", "<").replace('>', "/>") }),
    }
    pieces.concat()
}

#[test]
fn a_mutated_model_is_refused_at_a_place_in_it_or_can_be_written_and_read_back() {
    MODELS.iter().for_each(|model| _ = load_text(model));
    let mut rng = Pcg64::seed_from_u64(8);
    for round in 0..1200 {
        let text = mutated(MODELS[round % MODELS.len()], &mut rng);
        let loaded = load_with(&text, &Settings::default());
        for span in loaded.diagnostics.iter().filter_map(|diagnostic| diagnostic.span) {
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "{span:?} in {text}");
        }
        let Some(designs) = loaded.designs else {
            assert!(!loaded.diagnostics.is_empty(), "{text}");
            continue;
        };
        let model = designs.baseline();
        assert!(dot::write(model).text.ends_with("}\n"));
        if model.substitutions.is_empty() {
            let again = load_text(&super::write(model).unwrap().text);
            assert_eq!(again.baseline().components.len(), model.components.len());
        }
    }
}

#[test]
fn gates_may_be_chained_to_any_depth() {
    const DEPTH: usize = 20_000;
    let gate =
        |level| format!(r#"<define-gate name="g{level}"><not><event name="g{}"/></not></define-gate>"#, level + 1);
    let gates: String = (0..DEPTH).map(gate).collect();
    let designs =
        load_text(&format!(r#"<opsa-mef><define-fault-tree name="T">{gates}</define-fault-tree></opsa-mef>"#));
    assert_eq!(super::write(designs.baseline()).unwrap().text.matches("<not>").count(), DEPTH);
}
