title: Pump seals
time_unit: day
life_data:
  seals:
    failed: [212, 305, 361, 398, 447, 482,
      530, 574, 655, 731]
    running: [120, 260, 410, 500, 610]
components:
  seal: {weibull: seals, mttr: 12 h}
blocks:
  pump: seal
replacements:
  swap:
    of: seal
    planned_cost: 1200
    failure_cost: 9000
description: >
  Ten seals have failed, at these ages, and
  five are still running. Do seals wear out,
  and when should one be renewed? The
  component takes the law that fits the log.
  The Studies tab has the probability plot
  and the cost at each age. The log is made
  up.

  Try: raise the planned cost until renewal
  no longer pays. U on the Curves tab shows
  how little fifteen seals can tell.
