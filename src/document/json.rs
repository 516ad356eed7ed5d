//! The JSON report's rules for single values.

use num_bigint::BigUint;
pub use serde_json::{Value as Json, json};

/// An infinite value is `"inf"` and an undefined one is null.
pub fn number(value: impl Into<Option<f64>>) -> Json {
    match value.into() {
        Some(f64::INFINITY) => "inf".into(),
        Some(f64::NEG_INFINITY) => "-inf".into(),
        Some(value) => (value + 0.0).into(),
        None => Json::Null,
    }
}

/// An exact integer, however large.
pub fn count(count: &BigUint) -> Json {
    count.to_string().parse().map_or(Json::Null, Json::Number)
}

pub fn object<K: ToString>(fields: impl IntoIterator<Item = (K, Json)>) -> Json {
    Json::Object(fields.into_iter().map(|(key, value)| (key.to_string(), value)).collect())
}

/// Adds the fields of one object to another.
pub fn merge(into: &mut Json, from: Json) {
    if let (Json::Object(into), Json::Object(from)) = (into, from) {
        into.extend(from);
    }
}
