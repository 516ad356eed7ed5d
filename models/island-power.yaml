title: Island power station
components:
  large:
    mttf: 1500 h
    mttr: 60 h
    capacity: 8
  small:
    mttf: 2500 h
    mttr: 30 h
    capacity: 3
  fuel: {mttf: 5 years, mttr: 6 h}
blocks:
  sets: parallel(copies(2, large),
    copies(3, small))
  station: series(fuel, sets)
production:
  power:
    of: station
    unit: MW
    demand: [9, 8, 12, 14, 17, 13]
description: >
  Two diesel sets of 8 MW and three of 3 MW
  share one fuel system. The load takes six
  steps in a day, each for four hours. The
  Studies tab has each level of output, the
  shortfall, and which unit is to blame for
  how much of it. The data are assumed.

  Try: a fourth small set, or a faster
  repair of the large ones.
