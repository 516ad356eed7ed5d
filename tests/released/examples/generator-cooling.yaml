title: Generator cooling
components:
  switch_a: {dependability: 0.993}
  relay_a: {dependability: 0.9991}
  switch_b: {like: switch_a}
  relay_b: {like: relay_a}
  lamp: {dependability: 0.998}
  solenoid: {dependability: 0.965}
blocks:
  a: series(switch_a, relay_a)
  b: series(switch_b, relay_b)
  alarm: series(1oo2(a, b), lamp)
  shutdown: series(2oo2(a, b), solenoid)
description: >
  Two channels watch the flow of cooling
  water. Either lights the lamp (0.99794);
  both are needed to shut down (0.94983).
  The layout is assumed. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: find each top's single points of
  failure in the Cut sets tab.
