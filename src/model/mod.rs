//! The checked, immutable model.
