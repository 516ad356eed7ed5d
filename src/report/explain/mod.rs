//! The working behind a figure: diagrams, structure functions and derivations.
