title: Signal button relay
mission_time: 1 year
parts_lists:
  circuit:
    unit: FPMH
    parts:
      - {name: relay open, failure_rate: 0.7495}
      - {name: other relays open, quantity: 13, failure_rate: 0.7495}
      - {name: relay short, failure_rate: 0.4307}
      - {name: wiring, failure_rate: 0.06554}
      - {name: fuse, failure_rate: 0.04}
      - {name: power, failure_rate: 0.04}
      - {name: button, failure_rate: 0.3468}
gates:
  safe_failure: circuit
description: >
  Any one of these faults keeps the button
  relay from picking up, so their rates add,
  to 11.416 per million hours. The one-year
  mission is assumed. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: see the share of the other thirteen
  relays in the Studies tab.
