title: Double block
components:
  valve_1: {pfd: 1.5e-4}
  valve_2: {like: valve_1}
blocks:
  isolation: 1oo2(valve_1, valve_2)
# common_cause:
#   both: {members: [valve_1, valve_2], beta: 5%}
description: >
  Either valve stops the flow, so isolation
  fails only if both do: 2.25e-8. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: take the # off the common cause, and
  see how much of that figure rested on
  independence.
