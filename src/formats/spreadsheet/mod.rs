//! Parts lists from CSV files.
