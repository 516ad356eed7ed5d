title: Chopper valve
parameters:
  fails_to_shut: 0.00014
  shuts_needlessly: 0.00033
  mean_of_both: 1 - (fails_to_shut
    + shuts_needlessly) / 2
components:
  valve:
    pfd: fails_to_shut
    spurious: shuts_needlessly
top: valve
description: >
  A shutdown valve can fail in two ways. Its
  dependability is 0.99986 and its security
  0.99967; their mean is 0.999765. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: add a second valve as a 1oo2 block,
  and see one quality rise as the other
  falls.
