title: Air compressor
components:
  control: {dependability: 0.947}
  high_trip: {dependability: 0.981}
gates:
  hand: false  # a house event
  no_stop: (control or hand) and high_trip
alternatives:
  in_hand:
    gates: {hand: true}
description: >
  Either of two pressure switches stops the
  compressor, so the PFD is 0.001007. That
  only the second acts in "Hand" is assumed;
  the PFD is then 0.019. From the
  Probability calculations instrumentation
  worksheet (CC BY 1.0).

  Try: set hand to true.
