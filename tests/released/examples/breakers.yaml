title: Circuit breakers
components:
  contact_1: {pfd: 0.000273}
  contact_2: {like: contact_1}
  contact_3: {like: contact_1}
  trips_1: 1 - 0.99993
  trips_2: {like: trips_1}
  trips_3: {like: trips_1}
  relay_1: {dependability: 0.99982}
  relay_2: {like: relay_1}
  breaker_1: {dependability: 0.99961}
  breaker_2: {like: breaker_1}
gates:
  stays_closed: contact_1 or contact_2
    or contact_3
  needless_trip: trips_1 or trips_2 or trips_3
  not_cleared: relay_1 and relay_2
    or breaker_1 or breaker_2
description: >
  Three questions. Any of a breaker's three
  contacts fails to open: 8.188e-4. Any of
  three breakers on a line trips needlessly:
  2.0999e-4. Either of two relays must trip
  both of two breakers, a layout that is
  assumed: 7.799e-4. From the Probability
  calculations instrumentation worksheet (CC
  BY 1.0).

  Try: see how little the relays matter to
  not_cleared in the Importance tab.
