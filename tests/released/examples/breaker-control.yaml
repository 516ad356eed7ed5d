title: Breaker control circuit
components:
  close_button: {dependability: 0.991}
  trip_button: {like: close_button}
  battery: {dependability: 0.9984}
  fuse_1: {dependability: 0.9971}
  fuse_2: {like: fuse_1}
  close_coil: {dependability: 0.99987}
  coil_1: {like: close_coil}
  coil_2: {like: close_coil}
blocks:
  supply: series(battery, fuse_1, fuse_2)
  close: series(close_button, supply,
    close_coil)
  trip: series(trip_button, supply,
    parallel(coil_1, coil_2))
description: >
  Each command needs its button, the battery
  and two fuses. Closing has one coil and
  tripping has two, a layout that is
  assumed. The PFDs are 0.016444 and
  0.016316. From the Probability
  calculations instrumentation worksheet (CC
  BY 1.0).

  Try: find out why the second coil buys so
  little, in the Cut sets tab.
