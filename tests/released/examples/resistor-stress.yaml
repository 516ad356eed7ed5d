title: Resistor under stress
parameters:
  ambient: 45  # degrees Celsius
parts_lists:
  resistor:
    parts:
      - name: R1
        mil217: &R1
          part: composition_resistor
          resistance: 2200
          temperature: ambient
          stress: 0.1
          quality: lower
          environment: GF
  better_quality:
    parts:
      - name: R1
        mil217: {<<: *R1, quality: M}
alternatives:
  cooler:
    parameters: {ambient: 30}
description: >
  A 2.2 kilohm composition resistor in fixed
  ground equipment fails 0.016689 times per
  million hours; the talk prints 0.016687.
  The cooler cabinet and the part of quality
  M are assumed. From S. Pal, Quantitative
  Techniques in Safety Management.

  Try: read the base rate and each factor in
  the Studies tab, then choose the cooler
  alternative.
