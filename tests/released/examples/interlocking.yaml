title: Electronic interlocking
mission_time: 1 year
parts_lists:
  cards:
    unit: FPMH
    parts:
      - {name: processor, failure_rate: 2.1447}
      - {name: bus, failure_rate: 2.8679}
      - {name: code interface, failure_rate: 2.9182}
      - {name: peripheral, failure_rate: 2.1412}
      - {name: CPU supply, failure_rate: 1.5545}
      - {name: input, quantity: 7, failure_rate: 1.2741}
      - {name: driver, quantity: 7, failure_rate: 0.7102}
      - {name: I/O supply, failure_rate: 0.8234}
gates:
  interlocking: cards
description: >
  With no redundancy the cards' rates add,
  to 26.34 per million hours. The one-year
  mission is assumed. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: change the number of input cards, and
  watch the MTTF in the Studies tab.
