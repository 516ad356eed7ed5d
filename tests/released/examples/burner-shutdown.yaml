title: Burner shutdown
components:
  set_1: {dependability: 0.6, security: 0.99}
  set_2: {like: set_1}
blocks:
  # Valves in parallel lines: both must shut.
  both_needed: 2oo2(set_1, set_2)
  # Valves in one line: either shuts it.
  either_will_do: 1oo2(set_1, set_2)
description: >
  Two sets of switch and valve are both
  needed, and each works 6 times in 10. The
  PFD is 1 - 0.6 x 0.6 = 0.64; adding the
  two 0.4s to 0.8 counts twice the times
  when both fail. The security is assumed.
  From the Probability calculations
  instrumentation worksheet (CC BY 1.0).

  Try: compare the two tops. What is 1oo2
  for dependability is 2oo2 for security.
