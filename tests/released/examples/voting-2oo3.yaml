title: 2oo3 controller
mission_time: 5 years
parameters:
  ti: 6 months     # proof test, 3 to 12
  rt: 8 h          # repair, 4 to 24
  overhaul: 5 years  # 4 to 6
  proof: 80%       # proof-test coverage
  coverage: 99%    # diagnostics
  safe_ratio: 99.2%
  beta: 5%
  analogue: 8 * 20 FIT
  digital: 16 * 10 FIT
  modules: 4 * 70 FIT
  solver: 250 FIT
  rack: 50 FIT
  supply: 100 FIT
  lambda: analogue + digital + modules
    + solver + rack + supply
  l_sd: lambda * safe_ratio * coverage
  l_su: lambda * safe_ratio * (1 - coverage)
  l_d: lambda * (1 - safe_ratio)
  l_dd: l_d * coverage
  l_du: l_d * (1 - coverage)
  ddn: (1 - beta) * l_dd
  dun: (1 - beta) * l_du
  talk_pfd: 3 * beta * l_du * ti / 2
    + 3 * beta * l_dd * rt
    + 3 * ((ddn * rt)^2
    + ddn * rt * dun * ti / 2
    + (dun * ti)^2 / 3)
  found: proof * ti / 2
    + (1 - proof) * overhaul / 2 + rt
safety_functions:
  controller:
    test_interval: ti
    mttr: rt
    test_coverage: proof
    overhaul_interval: overhaul
    subsystems:
      logic:
        voting: 2oo3
        lambda_sd: l_sd
        lambda_su: l_su
        lambda_dd: l_dd
        lambda_du: l_du
        beta: beta
        beta_d: beta
        type: B
components:
  a_seen: {failure_rate: l_dd, mttr: rt}
  b_seen: {like: a_seen}
  c_seen: {like: a_seen}
  a_hidden:
    failure_rate: l_du
    test_interval: ti
    test_coverage: proof
    overhaul_interval: overhaul
    mttr: rt
  b_hidden: {like: a_hidden}
  c_hidden: {like: a_hidden}
common_cause:
  all_seen:
    members: [a_seen, b_seen, c_seen]
    beta: beta
  all_hidden:
    members: [a_hidden, b_hidden, c_hidden]
    beta: beta
gates:
  a: a_seen or a_hidden
  b: b_seen or b_hidden
  c: c_seen or c_hidden
  tree: atleast(2, a, b, c)
markov:
  chain:
    states:
      sound: up
      one_seen: up
      one_hidden: up
      lost_seen: down
      lost_hidden: down
    transitions:
      sound -> one_seen: 3 * ddn
      sound -> one_hidden: 3 * dun
      sound -> lost_seen: beta * l_dd
      sound -> lost_hidden: beta * l_du
      one_seen -> sound: 1 / rt
      one_seen -> lost_seen: 2 * l_d
      one_hidden -> sound: 1 / found
      one_hidden -> lost_seen: 2 * l_dd
      one_hidden -> lost_hidden: 2 * l_du
      lost_seen -> sound: 1 / rt
      lost_hidden -> sound: 1 / found
top: [tree, chain]
description: >
  Three channels, of which two must work, as
  a safety function, a fault tree and a
  Markov chain. A channel's rate of 1e-6/h
  sums its inputs, modules, solver, rack and
  supply; those counts and rates are
  assumed, as are the values taken from the
  talk's ranges. The chain stands in for the
  tests with their mean delay. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  The talk gives only a formula, here
  talk_pfd. Its factor 3 counts the common
  cause once for each pair of channels, and
  it takes the proof test as perfect.

  Try: set beta to 0, and see how little of
  the risk is left.
