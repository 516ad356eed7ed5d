title: Reliability over five years
mission_time: 5 years
components:
  standard: {failure_rate: 3e-7/h}
  improved: {failure_rate: 3e-8/h}
top: [standard, improved]
lifetimes:
  standard_life:
    of: standard
    at: &years [1 year, 2 years, 3 years,
      4 years, 5 years]
  improved_life: {of: improved, at: *years}
description: >
  At a constant failure rate, reliability
  still falls with time: to 98.6946% in five
  years, or to 99.8687% at a tenth of the
  rate. For the better part's first year the
  talk prints 99.9723%, a slip for 99.9737%.
  From S. Pal, Quantitative Techniques in
  Safety Management.

  Try: see the years in the Studies tab, and
  the curve in the Curves tab.
