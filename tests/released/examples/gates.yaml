title: Gates and their truth tables
components: {A: 0.1, B: 0.2, C: 0.3}
gates:
  both: A and B
  either: A or B
  mixed: A and (B or C)
top: [mixed, both, either]
description: >
  An AND gate, an OR gate, and one of each
  together. The structure function of the
  last is AB + AC - ABC. The probabilities
  are assumed. From J. Maiti, Industrial
  Safety Engineering (NPTEL), lectures 37, 39 and
  40, after Kumamoto and Henley.

  Try: read the rows in the Truth table tab,
  then see the same function expanded in the
  Working tab.
