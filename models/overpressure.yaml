title: Overpressure trip
parts_lists:
  card:
    unit: FIT
    parts:
      - name: R7  # the span trimmer
        failure_rate: 250
        effect: dangerous
        detected: 90%
      - {name: U1, failure_rate: 900,
        effect: dangerous, detected: 80%}
      - {name: U2, failure_rate: 4000,
        effect: safe}
safety_functions:
  trip:
    test_interval: 1 year
    mttr: 8 h
    subsystems:
      sensor: {voting: 1oo1, rates: card,
        type: B}
      plc: {pfd: 1e-4, sil: 3}
      valves:
        voting: 1oo2
        beta: 10%
        type: A
        channels:
          - {label: ball, lambda_du: 1e-6/h}
          - {label: globe, lambda_du: 2e-6/h}
mission_time: 4 years
components:
  control_fails: {frequency: 0.2/year}
  outlet_shut: {frequency: 0.1/year}
  fire: {frequency: 0.004/year}
  gauge: {failure_rate: 4e-6/h,
    test_interval: 1 year}
  operator: 0.1
  cutback: 0.05
  relief: {failure_rate: 2e-6/h,
    test_interval: 1 year}
  manned: 0.25
gates:
  no_response: gauge or operator
  no_cutback: gauge or cutback
  overfeed: control_fails or outlet_shut
    and no_response and no_cutback
top: overfeed
hazards:
  burst:
    when: (overfeed and trip or fire)
      and relief and manned
    tolerable: 1e-5/year
    protected_by: trip
    loss: 2e7
  flaring:
    when: overfeed
    tolerable: 0.01/year
    protected_by: trip
    loss: 3e4
cost: {currency: $, per: year}
description: >
  A vessel is overfed if its control fails,
  or if its outlet is shut and neither the
  operator nor the cutback acts. Those two
  read one gauge. A trip shuts off the feed,
  but cannot help in a fire. A relief valve
  sends the gas to the flare, and if that
  fails too the vessel bursts. The Studies
  tab leads from each hazard to the SIL that
  the trip needs, and back to the verdict.
  The data are assumed.

  Try: set the detected share of R7 to 0,
  and watch the verdict on burst.
