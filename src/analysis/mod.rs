//! One question a file: a model goes in, a typed result comes out.

pub mod explain;
pub mod markov;
pub mod studies;
pub mod time;
