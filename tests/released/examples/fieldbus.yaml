title: Fieldbus loop
components:
  a: 0.001
  b: {like: a}
  c: {like: a}
  valve: 0.003
blocks:
  measurement: 1oo3(a, b, c)
  selector_in_a: series(measurement, a, valve)
  selector_in_valve: series(measurement, valve)
description: >
  One of three transmitters is enough, but
  the loop also fails with whichever device
  hosts the selector. In transmitter a that
  gives 0.003997; in the valve, which is
  needed anyway, 0.003000001. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  The worksheet prints 0.003997001 for the
  first, which counts the failure of a
  twice.

  Try: see in the Cut sets tab that b and c
  do nothing for the first layout.
