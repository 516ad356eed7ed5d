# Uses every key of the format, for the tests of the schema, the writer and the reader.
version: 1
title: "Every key: a 2\" test"
description: |
  Two lines,
  # and no comment.
time_unit: day
# A model with files beside it may have include: [equipment.csv]
mission_time: 2 years
parameters:
  lambda: {value: 'lognormal(2e-4/h, 3)', label: Pump rate, source: Site records}
  mu: 1/8 h
  odd: -(2 - 1) / (4 / 2) * -3 ^ 2 + (2 ^ 3) ^ (1 - 1) - (1 - 5%)
  grade: MIL-R-11
  cells: 2
components:
  surge: {frequency: 0.1/year}
  pump: &pump {failure_rate: lambda, repair_rate: mu, cost: 15/day, price: 900, repair_cost: 40}
  twin: {<<: *pump, label: Twin}
  third: {like: pump}
  spare: {like: pump, standby: {until: pump or twin, dormancy: 10%}}
  main valve: {mttf: 20 years, mttr: 1, test_interval: 1 year, first_test: 6 months, test_coverage: 90%, overhaul_interval: 4 years}
  seal: {weibull: {shape: 2, scale: 5 years, location: 1 week}, burn_in: 2 days}
  bearing: {weibull: [{shape: 0.5, scale: 90 years}, {shape: 4, scale: 9 years}]}
  board: {failure_rate: input-card}
  no: {probability: 0.01, spurious: 0.002}
  or: {pfd: 0.01, security: 0.998}
  r: {reliability: 0.99, capacity: 50, uses: {floor: 2}}
  a: {availability: 0.99}
  d: {dependability: 0.99}
  e: {like: type}
  cell: {weibull: worn}
  type: {probability: 0.01, template: true}
  duty: {failure_rate: lambda, phases: 2}
  reserve: {failure_rate: lambda, dormancy: 10%}
  relay: {failure_rate: lambda}
  supply: {failure_rate: lambda}
gates:
  leak: {logic: not (seal and bearing) xor no and "or", label: Leak}
  vote: atleast(2, r, a, d or e, true)
  order: spare(duty, reserve) or pand(relay, duty) or por_strict(relay, supply)
dependencies:
  blackout: {trigger: supply, fails: [duty, reserve], probability: 0.9, label: Blackout}
restrictions:
  wear: {in_order: [relay, supply]}
  modes: {exclusive: [relay, reserve]}
blocks:
  bank: 2ooN(copies(cells, cell), r)
  feed: series(board, parallel(pump, spare), 2oo3(pump, twin, third))
  bridge:
    network: [in -> r -> j <-> "main valve" -> out, j -> a -> out]
    junctions: [j]
top: [leak, vote, feed, bridge]
common_cause:
  one: {members: [pump, twin], beta: 5%}
  two: {members: [r, a], mgl: [0.1]}
  three: {members: [d, e], alpha: [0.95, 0.05]}
repair: {crews: 2, cost: 200/day}
cost:
  currency: €
  per: year
  baseline: as built
  life: 20 years
  discount_rate: 6%
  losses:
    - {when: feed and not leak, loss: 1000/day}
alternatives:
  slow repair:
    parameters: {mu: 1/day}
    components: {seal: 0.1}
    gates: {vote: r}
    blocks: {feed: pump}
    common_cause: {one: {members: [pump, twin], beta: 1%}}
    repair: {crews: 1}
markov:
  pair:
    states: {both: up, one left: {down: false, loss: 5/h}, none: down}
    initial: {both: 0.9, one left: 0.1}
    transitions:
      both -> one left: 2 * lambda
      one left -> none: {rate: lambda}
      none -> both: mu
petri_nets:
  shop:
    places: {running: 3, in-repair: {tokens: 0}, noticed: 0}
    transitions:
      fail: {from: [running], to: [noticed], rate: running * lambda}
      start: {from: [noticed], to: [in-repair], unless: [in-repair], weight: 1}
      mend: {from: [in-repair], to: [running], rate: mu}
    down: not (running >= 2 or noticed + 1 = 1 and in-repair < 1)
event_trees:
  fire:
    frequency: 2/year
    tree: {if: not vote, then: {if: e, label: Spray, then: lost, else: saved}, else: saved}
    outcomes: {lost: {loss: 1e6}}
parts_lists:
  # A list may instead have file: parts.xlsx, with sheet: Modes, columns: {name: Pos} and ignore: [Stock]
  input-card:
    unit: FIT
    parts:
      - {name: R1, quantity: 2, failure_rate: 0.5, mode: open, share: 100%, effect: dangerous, detected: 90%, severity: 3}
      - name: R2
        effect: safe
        mil217: {part: composition_resistor, temperature: 45, stress: 0.1, resistance: 2200, quality: grade, environment: GF}
safety_functions:
  trip:
    mode: high_demand
    target_sil: 1
    test_interval: 1 year
    mttr: 8 h
    subsystems:
      sensors: {voting: 2oo3, lambda_d: 2.5e-6/h, dc: 90%, lambda_s: 1e-6/h, beta: 20%, beta_d: 10%, type: B}
      solver: {voting: 1oo2D, rates: input-card, beta: 2%, test_coverage: 80%, overhaul_interval: 5 years}
      valve: {voting: 1oo1, lambda_du: 2e-6/h, lambda_dd: 0, lambda_su: 1e-6/h, lambda_sd: 0, type: A}
      plc: {pfd: 1e-4, pfh: 1e-9/h, sil: 3, spurious_trip_rate: 1e-7/h}
      relays:
        voting: 1oo3
        beta: 5%
        channels:
          - {lambda_d: 2e-7/h, dc: 60%, lambda_s: 1e-7/h, type: A}
          - {lambda_du: 1e-7/h, lambda_dd: 0, lambda_su: 1e-7/h, lambda_sd: 0}
          - {rates: input-card}
hazards:
  burst: {when: surge, tolerable: 1e-2/year, protected_by: trip, loss: 1e5}
spares:
  cards: {failure_rate: input-card, units: 6, period: 50000 h, confidence: 99%, stock: 2}
inspections:
  counter: {failure_rate: 1e-4/h, inspection_time: 1 h, repair_time: 8 h, intervals: [96 h, 168 h]}
lifetimes:
  seals: {of: seal, reliability: 0.9, at: [1 year, 2 years]}
production:
  power: {of: bank, demand: [40, 60], unit: kW, loss: 5/h}
search:
  choose: {cells: 1..3, mu: [1/day, 2/day]}
  minimise: cost
  subject_to: [floor >= 1, bank <= 0.5]
life_data:
  worn: {failed: [1 year, 3 years], running: [4 years]}
replacements:
  swap: {of: seal, planned_cost: 100, failure_cost: 900}
