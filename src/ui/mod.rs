//! Draws a state.
