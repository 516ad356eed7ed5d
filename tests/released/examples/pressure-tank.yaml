title: Pressure tank
components:
  B1: 0.001
  B2: 0.076
  B3: 0.078
  B4: 0.003
  B5: 0.012
  B6: 0.0089
gates:
  G1: G2 and G3
  G2: B2 or B3
  G3: B4 or B5 or B6
  top: B1 or G1
description: >
  The tank ruptures by itself (B1), or when
  two lines of defence both fail. No event
  is repeated, so working up gate by gate is
  exact. From J. Maiti, Industrial Safety
  Engineering (NPTEL), lectures 37, 39 and 40,
  after Kumamoto and Henley.

  The lecture prints 0.005, which is
  0.0045104 to one digit.

  Try: find the event to improve first in
  the Importance tab.
