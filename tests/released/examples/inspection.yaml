title: Inspection interval
inspections:
  counter:
    failure_rate: 9.71e-5/h
    inspection_time: 1 h
    repair_time: 8 h
    intervals: [96 h, 168 h, 240 h, 336 h,
      504 h, 672 h]
description: >
  Inspect too seldom and failures stay
  hidden; too often and the inspections take
  the time. The best of the intervals tried
  is 168 h, and the true best is 143.2 h.
  From S. Pal, Quantitative Techniques in
  Safety Management.

  The talk states the rate per million hours
  but uses it per hour, as here. For 672 h
  it prints 0.96627, where its formula gives
  0.96591.

  Try: halve the inspection time, and watch
  the best interval in the Studies tab.
