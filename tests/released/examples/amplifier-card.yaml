title: Amplifier card
parts_lists:
  at_45:
    unit: FPMH
    parts:
      - {name: capacitors, failure_rate: 3.120181}
      - {name: resistors, failure_rate: 3.5059}
      - {name: semiconductors, failure_rate: 0.25688}
      - {name: transformers, failure_rate: 1.023}
      - {name: connectors, failure_rate: 0.16747}
      - {name: joints, failure_rate: 0.06541}
  at_30:
    unit: FPMH
    parts:
      - {name: capacitors, failure_rate: 2.0211954}
      - {name: resistors, failure_rate: 2.38384}
      - {name: semiconductors, failure_rate: 0.25688}
      - {name: transformers, failure_rate: 0.8884}
      - {name: connectors, failure_rate: 0.11847}
      - {name: joints, failure_rate: 0.06541}
  better_parts:
    unit: FPMH
    parts:
      - {name: capacitors, failure_rate: 0.4937654}
      - {name: resistors, failure_rate: 1.01048}
      - {name: semiconductors, failure_rate: 0.112088}
      - {name: transformers, failure_rate: 0.34558}
      - {name: connectors, failure_rate: 0.0389}
      - {name: joints, failure_rate: 0.06541}
description: >
  One card at 45 degrees, at 30 degrees, and
  at 30 degrees with better parts: 8.13884,
  5.73420 and 2.06622 failures per million
  hours. From S. Pal, Quantitative
  Techniques in Safety Management.

  The talk prints 1.62183 for the last. That
  is the sum if the capacitors are
  0.04937654, so either that cell or the
  total has slipped a decimal.

  Try: find the largest share of each list
  in the Studies tab.
