//! The JSON Schema of the YAML format, made from the vocabulary.

use serde_json::{Map, Value as Json, json};

use super::vocabulary::{INCLUDE, LIFE_DATA, MODEL, Record, TIME_UNITS, ValueKind, column_keys};
use crate::model::draft::SheetContents;
use crate::model::expression::UNITS;
use crate::model::mil217;

/// It describes the shape of a model; names, units and ranges are checked only by loading it.
pub fn schema() -> Json {
    let mut definitions = Map::new();
    let root = record(&MODEL, &mut definitions);
    let mut schema = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": "A cutset model"});
    schema["allOf"] = json!([root]);
    schema["definitions"] = definitions.into();
    schema
}

/// A reference, so that a fork may hold forks.
fn record(record: &Record, definitions: &mut Map<String, Json>) -> Json {
    let name = record.noun.trim_start_matches("an ").trim_start_matches("a ").replace(' ', "-");
    if !definitions.contains_key(&name) {
        definitions.insert(name.clone(), Json::Null);
        let mut properties =
            Map::from_iter([("<<".into(), json!({"description": "merges the keys of an anchored mapping"}))]);
        for key in record.all_keys() {
            properties
                .insert(key.name.into(), json!({"description": key.help, "allOf": [value(&key.value, definitions)]}));
        }
        if let Some(handbook) = properties.get_mut("mil217") {
            handbook["propertyNames"] = json!({"enum": ([mil217::keys(), vec!["<<"]].concat())});
        }
        if let Some(columns) = properties.get_mut("columns") {
            let contents = match record {
                _ if std::ptr::eq(record, &INCLUDE) => SheetContents::Components,
                _ if std::ptr::eq(record, &LIFE_DATA) => SheetContents::Lives,
                _ => SheetContents::Parts,
            };
            let keys = column_keys(contents).iter().map(|key| key.name).chain(["<<"]);
            columns["propertyNames"] = json!({"enum": keys.collect::<Vec<_>>()});
        }
        let mut shape = json!({"type": ["object", "null"], "properties": properties, "additionalProperties": false});
        if !record.required.is_empty() {
            shape["anyOf"] = json!([{"required": record.required}, {"required": ["<<"]}]);
        }
        definitions[&name] = shape;
    }
    json!({"$ref": format!("#/definitions/{name}")})
}

fn value(kind: &ValueKind, definitions: &mut Map<String, Json>) -> Json {
    match kind {
        ValueKind::Quantity => json!({"type": ["number", "string", "boolean"]}),
        // Other YAML readers take the names 1, no and null for a number, a truth and nothing.
        ValueKind::Text | ValueKind::Logic | ValueKind::Name => {
            json!({"type": ["string", "number", "boolean", "null"]})
        }
        ValueKind::TimeUnit => {
            let spellings = UNITS.iter().filter(|unit| unit.time_power == 1).flat_map(|unit| unit.spellings);
            words(TIME_UNITS, spellings.copied())
        }
        ValueKind::Word(known) => words(known, known.iter().copied()),
        ValueKind::List(item) => json!({"type": ["array", "null"], "items": value(item, definitions)}),
        ValueKind::Named(entry) => {
            json!({"type": ["object", "null"], "properties": {"<<": true}, "additionalProperties": value(entry, definitions)})
        }
        ValueKind::Record(keys) => record(keys, definitions),
        ValueKind::Either(one, other) => json!({"anyOf": [value(one, definitions), value(other, definitions)]}),
    }
}

/// The list is for an editor to offer; the pattern lets in every spelling and letter case.
fn words<'a>(offered: &[&str], spellings: impl Iterator<Item = &'a str>) -> Json {
    let any_case = |c: char| {
        if c == '_' { "[_ -]".into() } else { format!("[{}{}]", c.to_ascii_lowercase(), c.to_ascii_uppercase()) }
    };
    let pattern: Vec<String> = spellings.map(|word| word.chars().map(any_case).collect()).collect();
    let offered: Vec<Json> =
        offered.iter().map(|word| serde_json::from_str(word).unwrap_or_else(|_| json!(word))).collect();
    json!({"anyOf": [{"enum": offered}, {"type": "string", "pattern": format!("^({})$", pattern.join("|"))}]})
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::tests::sample_models;
    use crate::formats::{load_with, yaml};
    use crate::model::{ComponentKey, Settings};

    fn validator() -> impl Fn(&Json) -> Result<(), String> {
        let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
        compiler.add_resource("urn:cutset", schema()).unwrap();
        let index = compiler.compile("urn:cutset", &mut schemas).unwrap();
        move |model| schemas.validate(model, index).map_err(|error| format!("{error:#}"))
    }

    /// The JSON pointer of every mapping.
    fn mappings(json: &Json, pointer: String, found: &mut Vec<String>) {
        match json {
            Json::Object(entries) => {
                for (key, value) in entries {
                    mappings(value, format!("{pointer}/{}", key.replace('~', "~0").replace('/', "~1")), found);
                }
                found.push(pointer);
            }
            Json::Array(items) => {
                items.iter().enumerate().for_each(|(at, item)| mappings(item, format!("{pointer}/{at}"), found))
            }
            _ => {}
        }
    }

    #[test]
    fn every_sample_model_fits() {
        let validate = validator();
        for text in sample_models() {
            validate(&yaml::as_json(text)).unwrap_or_else(|error| panic!("{error}\n{text}"));
        }
    }

    #[test]
    fn the_schema_and_the_reader_refuse_the_same_stray_keys() {
        let (validate, model) = (validator(), yaml::as_json(include_str!("every_key.yaml")));
        let mut pointers = Vec::new();
        mappings(&model, String::new(), &mut pointers);
        for pointer in pointers.into_iter().filter(|pointer| !pointer.ends_with("<<")) {
            let mut changed = model.clone();
            changed.pointer_mut(&pointer).unwrap()["stray"] = json!([[]]);
            assert!(validate(&changed).is_err(), "the schema lets in a key at {pointer}");
            assert!(load_with(&changed.to_string(), &Settings::default()).designs.is_none(), "{pointer}");
        }
    }

    #[test]
    fn the_sample_and_the_manual_have_every_key() {
        let schema = schema();
        for (name, definition) in schema["definitions"].as_object().unwrap() {
            for key in definition["properties"].as_object().unwrap().keys() {
                assert!(
                    include_str!("every_key.yaml").contains(&format!("{key}:")),
                    "{key} of {name} is not in the sample"
                );
                assert!(
                    include_str!("../../docs/model-format.md").contains(&format!("`{key}`")),
                    "{key} is not in the manual"
                );
            }
        }
    }

    #[test]
    fn the_manual_has_every_key_of_a_component_in_its_section() {
        let mut sections = include_str!("../../docs/model-format.md").split("\n## ");
        let section = sections.find(|section| section.starts_with("Components")).unwrap();
        for name in ComponentKey::ALL.iter().flat_map(|key| key.spellings()) {
            assert!(section.contains(&format!("`{name}`")), "{name} is not under Components in the manual");
        }
    }
}
