title: Standby pump auto-start
components:
  switch_1: {pfd: 0.0051}
  switch_2: {pfd: 0.0048}
blocks:
  start: 2oo2(switch_1, switch_2)
description: >
  The pump starts only if both switches see
  the low pressure, which they do with
  probability 0.99012448. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: change 2oo2 to 1oo2.
