//! Parts lists, safety functions, spares and inspections.
