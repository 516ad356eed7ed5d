title: Intrinsic safety barrier
components:
  resistor_open: 2.4e-6
  diode_short: 1.3e-4
  fuse_open: 5.8e-4
gates:
  unfused: resistor_open or diode_short
  fused: unfused or fuse_open
top: [fused, unfused]
description: >
  The signal is lost if the resistor opens
  or the diode shorts: 1.324e-4. With a fuse
  that can open too, it is 7.123e-4. From
  the Probability calculations
  instrumentation worksheet (CC BY 1.0).

  Try: see the three-input OR expanded in
  the Working tab.
