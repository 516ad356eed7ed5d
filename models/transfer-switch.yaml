title: Changeover to a standby generator
mission_time: 500 h
components:
  mains: {failure_rate: 1e-3/h}
  generator: {failure_rate: 2e-3/h}
  switch: {failure_rate: 2e-4/h}
gates:
  sources: spare(mains, generator)
  stuck: pand(switch, mains)
  no_power: sources or stuck
description: >
  The generator starts when the mains fail,
  and does not age before then. The switch
  is needed just once, to change over. So it
  does harm only if it fails before the
  mains do, which is what pand, the priority
  AND, says. Nothing is repaired, and the
  data are assumed.

  Try: write "switch and mains" for stuck.
  The figure rises, since a switch that
  fails after the changeover then counts.
