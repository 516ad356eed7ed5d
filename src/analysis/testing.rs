//! What the tests of every analysis share.

use std::sync::Arc;

use super::{Cache, System, Top};
use crate::formats;
use crate::model::{Designs, Settings, Source};
use crate::solver::Budget;

pub fn designs(yaml: &str) -> Designs {
    let source = Source { name: "test.yaml".into(), text: yaml.into() };
    let loaded = formats::load(&[source], &Settings::default(), &formats::NoFiles);
    loaded.designs.unwrap_or_else(|| panic!("{:#?}", loaded.diagnostics))
}

pub fn system(yaml: &str) -> Arc<System> {
    Cache::default().system(designs(yaml).baseline(), &Budget::default()).unwrap()
}

pub fn top(system: &System, name: &str) -> Top {
    Top::named(system, name, &Budget::default()).unwrap()
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, tolerance: f64) {
    assert!(got == want || (got - want).abs() <= tolerance * want.abs(), "{got} is not {want}");
}
