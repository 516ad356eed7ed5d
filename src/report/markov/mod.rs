//! Written and implied Markov chains, Petri nets and simulation.
