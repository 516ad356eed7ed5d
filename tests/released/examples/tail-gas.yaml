title: Tail-gas quench and clean-up
components:
  A: {probability: 0.01, label: Booster fan}
  B: {probability: 0.1, label: Quench pump}
  C: {like: B, label: Quench pump}
  D: {probability: 0.01, label: Feed pump}
  E: {probability: 0.1, label: Circulator}
  F: {like: E, label: Circulator}
  G: {probability: 0.01, label: Filter}
gates:
  quench: B and C
  circulation: E and F
  top: A or quench or D or circulation or G
description: >
  A fan, a feed pump and a filter stand
  alone; the quench pumps and the
  circulation pumps are pairs. There are
  five minimal cut sets and four minimal
  path sets, and the top fails with
  probability 0.04901 (printed as 0.049).
  From J. Maiti, Industrial Safety
  Engineering (NPTEL), lectures 37, 39 and 40,
  after Kumamoto and Henley.

  Try: view it as a success tree and as a
  block diagram in the Diagram tab.
