//! Tornadoes against closed forms.

use super::*;
use crate::system::testing::{assert_close, system};

#[test]
fn a_tornado_ranks_inputs_and_keeps_them_valid() {
    let system = system("parameters: {q: 0.1, idle: 3}\ncomponents: {a: q, b: q, c: 0.8}\ngates: {top: a and b and c}");
    let tornado = tornado(&system, &Watched::top(&"top".into(), system.model()), &Budget::default()).unwrap();
    let names: Vec<&str> = tornado.swings.iter().map(|swing| swing.input.name.as_str()).collect();
    assert_eq!(names, ["q", "a.probability", "b.probability", "c.probability"]);
    assert_close(tornado.swings[0].figures[0], 0.002, 1e-12);
    assert_close(tornado.swings[0].figures[1], 0.032, 1e-12);
    assert!((0.8..=1.0).contains(&tornado.swings[3].values[1]));
}
