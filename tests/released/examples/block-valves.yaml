title: Block valves
components:
  level_1: {pfd: 0.002, spurious: 0.001}
  level_2: {like: level_1}
  v1: {pfd: 0.01, spurious: 0.005}
  v2: {like: v1}
  v3: {like: v1}
  v4: {like: v1}
blocks:
  high_select: 1oo2(level_1, level_2)
  line_1: 1oo2(v1, v2)
  line_2: 1oo2(v3, v4)
  valves: series(line_1, line_2)
description: >
  The higher of two level signals trips:
  1oo2 for dependability and 2oo2 for
  security. Four valves stand two in each of
  two lines: 3oo4 for both. The data are
  assumed, so the worksheet's 0.99985 and
  0.98709 cannot be checked. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: force v1 failed, and see what is left
  of the rating.
