title: Input circuit FMEDA
parts_lists:
  input:
    unit: FIT
    parts:
      - {name: R1, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 0%}
      - {name: R1, mode: open,
         failure_rate: 0.5, effect: safe,
         detected: 100%}
      - {name: R1, mode: drift low,
         failure_rate: 0.01, effect: safe,
         detected: 0%}
      - {name: R1, mode: drift high,
         failure_rate: 0.01, effect: safe,
         detected: 100%}
      - {name: R2, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 100%}
      - {name: R2, mode: open,
         failure_rate: 0.5, effect: dangerous,
         detected: 100%}
      - {name: R2, mode: drift low,
         failure_rate: 0.01, effect: safe,
         detected: 0%}
      - {name: R2, mode: drift high,
         failure_rate: 0.01, effect: safe,
         detected: 100%}
      - {name: D1, mode: short,
         failure_rate: 2, effect: safe,
         detected: 100%}
      - {name: D1, mode: open,
         failure_rate: 5, effect: safe,
         detected: 100%}
      - {name: D2, mode: short,
         failure_rate: 2, effect: safe,
         detected: 100%}
      - {name: D2, mode: open,
         failure_rate: 5, effect: safe,
         detected: 100%}
      - {name: OC1, mode: LED dim,
         failure_rate: 28, effect: safe,
         detected: 100%}
      - {name: OC1, mode: transistor short,
         failure_rate: 10, effect: dangerous,
         detected: 100%}
      - {name: OC1, mode: transistor open,
         failure_rate: 6, effect: safe,
         detected: 100%}
      - {name: OC2, mode: LED dim,
         failure_rate: 28, effect: safe,
         detected: 100%}
      - {name: OC2, mode: transistor short,
         failure_rate: 10, effect: dangerous,
         detected: 100%}
      - {name: OC2, mode: transistor open,
         failure_rate: 6, effect: safe,
         detected: 100%}
      - {name: OC1 and OC2, mode: short between channels,
         failure_rate: 0.01, effect: dangerous,
         detected: 0%}
      - {name: R3, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 0%}
      - {name: R3, mode: open,
         failure_rate: 0.5, effect: dangerous,
         detected: 100%}
      - {name: R4, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 100%}
      - {name: R4, mode: open,
         failure_rate: 0.5, effect: dangerous,
         detected: 100%}
      - {name: R5, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 0%}
      - {name: R5, mode: open,
         failure_rate: 0.5, effect: dangerous,
         detected: 100%}
      - {name: R6, mode: short,
         failure_rate: 0.125, effect: safe,
         detected: 100%}
      - {name: R6, mode: open,
         failure_rate: 0.5, effect: dangerous,
         detected: 100%}
      - {name: C1, mode: short,
         failure_rate: 2, effect: safe,
         detected: 100%}
      - {name: C1, mode: open,
         failure_rate: 0.5, effect: safe,
         detected: 0%}
      - {name: C2, mode: short,
         failure_rate: 2, effect: safe,
         detected: 100%}
      - {name: C2, mode: open,
         failure_rate: 0.5, effect: safe,
         detected: 0%}
description: >
  Each failure mode of a two-channel input
  is classed as safe or dangerous, and as
  detected or not. From S. Pal, Quantitative
  Techniques in Safety Management.

  The talk prints a safe coverage of 0.9839,
  where its rates give 0.9842. It also calls
  an open R2 safe but sums it as dangerous;
  it is dangerous here.

  Try: make a short in OC1's transistor 90%
  detected, and watch the safe failure
  fraction.
