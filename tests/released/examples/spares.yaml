title: Spares
spares:
  vital:
    failure_rate: 1e-5/h
    units: 6
    period: 50000 h
    confidence: 99%
  shop:
    failure_rate: 3e-6/h
    units: 10
    period: 20 years
    stock: 2
description: >
  Six systems need 8 spares in one store, or
  24 if each site keeps its own. The talk
  prints 11 and 60, from the normal
  approximation, which is poor for so few
  failures. In the second study, two spares
  last ten units for twenty years with
  probability 0.10468. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: raise the shop's stock until it is
  adequate at 95%.
