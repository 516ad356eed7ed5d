title: Fifteen dice
mission_time: 12 h  # an hour stands for a roll
parameters:
  lambda: 1/6 h
components:
  die: {failure_rate: lambda}
  replaced: {failure_rate: lambda, mttr: 1 s}
petri_nets:
  kept:       # a failed die stays out
    places: {good: 15, failed: 0}
    transitions:
      roll:
        from: [good]
        to: [failed]
        rate: good * lambda
    down: failed >= 15 * 63.2%
  refilled:   # a failed die is replaced
    places: {to_go: 15, failed: 0}
    transitions:
      roll:
        from: [to_go]
        to: [failed]
        rate: 15 * lambda
    down: failed >= 15
top: [die, replaced, kept, refilled]
lifetimes:
  one_die: {of: die, reliability: exp(-1)}
description: >
  Each die fails one roll in six. Without
  replacement, 63.2% have failed after about
  six rolls. With it, the failures add up to
  15 in about six rolls. Both are the MTTF.
  Rolls are taken as continuous time. From
  the Probability calculations
  instrumentation worksheet (CC BY 1.0).

  Try: in the Curves tab, the reliability of
  die is the share that survives, and the
  expected failures of replaced are those so
  far for each die. Then run a simulation
  from the palette, or with --simulate
  10000.
