title: Two cooling loops, one spare pump
mission_time: 1000 h
components:
  pump_a: {failure_rate: 2e-4/h}
  pump_b: {like: pump_a}
  spare_pump: {like: pump_a, dormancy: 10%}
  supply: {failure_rate: 1e-5/h}
gates:
  loop_a: spare(pump_a, spare_pump)
  loop_b: spare(pump_b, spare_pump)
  no_cooling: loop_a or loop_b
dependencies:
  blackout:
    trigger: supply
    fails: [pump_a, pump_b, spare_pump]
description: >
  Both loops must run for 1000 h, and
  nothing is repaired in that time. The
  first loop to lose its pump takes the
  spare, and the other then has none. While
  the spare waits it fails at a tenth of its
  rate. A loss of supply stops all three.
  The data are assumed.

  Try: read the cut sequences on the Cut
  sets tab. Then set the dormancy to 100%,
  which makes the pumps a plain 2oo3 vote.
