title: Slurry plant, by search
parameters:
  streams: 2
  repair: 10 h
components:
  pump:
    failure_rate: 0.04/day
    mttr: 5 h
    cost: 15/day
    capacity: 50
    uses: {floor: 2}
  filter:
    failure_rate: 0.08/day
    mttr: repair
    cost: 40/day + 200 h/repair/day
blocks:
  stream: series(pump, filter)
  plant: parallel(copies(streams, stream))
production:
  slurry:
    of: plant
    demand: 100
    unit: t/h
    loss: 100/day  # for each t/h missing
cost:
  currency: $
search:
  choose:
    streams: 2..5
    repair: [2 h, 5 h, 10 h, 20 h]
  minimise: cost
  subject_to: [floor <= 8, plant <= 1e-4]
description: >
  The plant of the pump-filter example, with
  no streams typed out and no tiers of loss.
  Each stream carries 50 t/h, and each t/h
  that is missing loses $100 a day. A faster
  repair of the filters costs more. The
  search picks the number of streams and the
  repair contract. The costs are assumed.

  Try: on the Cost tab, v shows the search.
  Enter tries a design, and W writes it into
  the text. Then limit the floor to 4.
