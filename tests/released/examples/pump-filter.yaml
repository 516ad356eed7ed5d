title: Slurry plant
components:
  pump_a:
    failure_rate: 0.04/day
    mttr: 5 h
    cost: 15/day
  filter_a:
    failure_rate: 0.08/day
    mttr: 10 h
    cost: 60/day
  pump_b: {like: pump_a}
  filter_b: {like: filter_a}
blocks:
  stream_a: series(pump_a, filter_a)
  stream_b: series(pump_b, filter_b)
  full_output: series(stream_a, stream_b)
  half_output: parallel(stream_a, stream_b)
top: [full_output, half_output]
cost:
  currency: $
  baseline: existing
  losses:  # the first that holds applies
    - {when: half_output, loss: 10000/day}
    - {when: full_output, loss: 2000/day}
alternatives:
  spare_stream:
    components:
      pump_c: {like: pump_a}
      filter_c: {like: filter_a}
    blocks:
      stream_c: series(pump_c, filter_c)
      full_output: 2oo3(stream_a, stream_b,
        stream_c)
      half_output: 1oo3(stream_a, stream_b,
        stream_c)
  spare_pump:
    components:
      pump_d: {like: pump_a}
    blocks:
      pumps: 2oo3(pump_a, pump_b, pump_d)
      full_output: series(filter_a, filter_b,
        pumps)
      half_output:
        network:
          - in -> pump_a -> filter_a -> out
          - in -> pump_b -> filter_b -> out
          - in -> pump_d -> filter_a
          - pump_d -> filter_b
description: >
  Two streams, each a pump and a filter.
  Full output needs both streams and half
  output needs one. Is a third stream worth
  its cost, or a third pump that can feed
  either filter? The costs are assumed,
  chosen to give the lecture's totals. From
  J. Maiti, Industrial Safety Engineering
  (NPTEL), lectures 37, 39 and 40, after Kumamoto
  and Henley.

  The lecture prints $323, $239 and $293 a
  day. It rounds the availabilities to 0.99
  and 0.97 and then rounds again, and its
  $239 follows from 0.9994 in place of
  0.99994. Without rounding the totals are
  $320.75, $234.98 and $300.70.

  Try: shorten the filter's mttr until the
  spare stream no longer pays.
