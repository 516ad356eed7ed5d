title: Substation
parameters:
  stuck: 1 - 0.99918     # fails to open
  needless: 1 - 0.99993  # opens unbidden
components:
  gen_1: stuck
  gen_2: stuck
  send_1: stuck
  send_2: stuck
  recv_1: stuck
  recv_2: stuck
  tie: stuck
  gen_1_trips: needless
  gen_2_trips: needless
  send_1_trips: needless
  send_2_trips: needless
  recv_1_trips: needless
  recv_2_trips: needless
  tie_trips: needless
blocks:
  isolate_line_1: series(send_1, recv_1)
  isolate_bus_1: series(recv_1, tie)
  isolate_hv_bus: series(gen_1, gen_2,
    send_1, send_2)
gates:
  generator_1_lost: gen_1_trips
  hv_bus_lost: gen_1_trips and gen_2_trips
  line_1_lost: send_1_trips or recv_1_trips
  line_2_lost: send_2_trips or recv_2_trips
  bus_1_lost: hv_bus_lost or line_1_lost
    and (tie_trips or line_2_lost)
  substation_lost: hv_bus_lost
    or line_1_lost and line_2_lost
top: [isolate_hv_bus, isolate_line_1,
  isolate_bus_1, generator_1_lost,
  line_1_lost, bus_1_lost, substation_lost]
description: >
  Two generators feed a high-voltage bus.
  Two lines, with a breaker at each end, run
  from it to two substation buses joined by
  a tie. The layout is assumed. Where n
  breakers must all open, isolation fails
  with probability 1 - 0.99918^n. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: force send_2_trips failed, as if line
  2 were out for work.
