title: States of a signal
mission_time: 1 year
parameters:
  lambda: 1e-4/h
  safe_share: 90%
  coverage: 99%
  mu: 1/4 h        # repair, once detected
  find: 2/year     # inspection
  lambda_s: lambda * safe_share
  lambda_d: lambda * (1 - safe_share)
  missed: lambda * (1 - coverage)
markov:
  signal:
    states:
      working: up
      safe: up
      caught: up
      hidden: down
    transitions:
      working -> safe: lambda_s * coverage
      working -> caught: lambda_d * coverage
      working -> hidden: missed
      safe -> working: mu
      caught -> working: mu
      hidden -> working: find
petri_nets:
  signal_net:
    places:
      working: 1
      fault: 0
      detected: 0
      hidden: 0
    transitions:
      fail:
        from: [working]
        to: [fault]
        rate: lambda
      detect:
        from: [fault]
        to: [detected]
        weight: coverage
      miss:
        from: [fault]
        to: [hidden]
        weight: 1 - coverage
      mend:
        from: [detected]
        to: [working]
        rate: mu
      inspect:
        from: [hidden]
        to: [working]
        rate: find
    down: hidden >= 1
top: [signal, signal_net]
description: >
  A signal's failure is safe or dangerous,
  and detected or not. A detected one puts
  the signal to danger until it is mended.
  As in the talk, every undetected one
  counts as dangerous, and that is what
  "down" means here. The structure and the
  rates are assumed. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: see that the chain and the net agree,
  and fire the net by hand in the Markov
  tab.
