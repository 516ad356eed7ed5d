//! Curves, lifetimes, sweeps and uncertainty.
