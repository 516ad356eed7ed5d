title: Two out of three
components: {Y1: 0.3, Y2: 0.3, Y3: 0.3}
gates:
  top: Y1 and Y2 or Y2 and Y3 or Y3 and Y1
description: >
  The system fails when any two of its three
  channels do. Each event stands twice, so
  putting the probabilities straight into
  the gates gives 0.2464. Expanding first,
  with YY = Y, gives the right 0.216. The
  lecture prints both. From J. Maiti,
  Industrial Safety Engineering (NPTEL),
  lectures 37, 39 and 40, after Kumamoto and
  Henley.

  Try: compare the methods in the Working
  tab.
