title: Unsafe failure rate
parameters:
  hardware_permanent: 2e-6/h
  hardware_design: 1e-7/h
  hardware_transient: 2e-5/h
  software_permanent: 1e-7/h
  software_design: 3e-7/h
  software_transient: 5e-6/h
  permanent_detected: 0.999
  multiple: 0.01
  multiple_detected: 0.99
  permanent: hardware_permanent
    + hardware_design + software_permanent
    + software_design
  transient: hardware_transient
    + software_transient
  unsafe_rate: permanent
    * (1 - permanent_detected) + transient
    * multiple * (1 - multiple_detected)
description: >
  A permanent or design fault is unsafe if
  it is not detected. A transient fault is
  unsafe if it is multiple and that is not
  detected. The talk defines no symbol, so
  this is our reading of its three
  probabilities, and every value is assumed.
  From S. Pal, Quantitative Techniques in
  Safety Management.

  Try: change a detection probability, and
  watch unsafe_rate in the Studies tab.
