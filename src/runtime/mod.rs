//! The terminal, input, workers, files and signals.
