title: Gas oven
components:
  A: {probability: 1e-4, label: Rupture}
  B: {probability: 0.05, label: Valve}
  C: 0.001
  D: 0.05
  E: 0.05
  F: 0.01
gates:
  G1: B and C
  G2: G3 and D and B
  G3: E or F
  top: A or G1 or G2
description: >
  The valve B stands in two branches, and is
  still one event. From J. Maiti, Industrial
  Safety Engineering (NPTEL), lectures 37, 39 and
  40, after Kumamoto and Henley.

  The lecture prints 0.001, which its data
  do not give: the four cut sets A, BC, BDE
  and BDF sum to 3e-4, and the exact figure
  is 2.9858e-4.

  Try: follow the cut sets gate by gate in
  the Working tab.
