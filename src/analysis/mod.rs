//! One question a file: a model goes in, a typed result comes out.
