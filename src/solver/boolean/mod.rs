//! Boolean functions: the graph, decision diagrams and set families.
