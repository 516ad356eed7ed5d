title: Burn-in
mission_time: 30 years
parameters:
  burn: 6 months
components:
  raw:
    weibull: {shape: 0.5, scale: 1000 years}
  burnt: {like: raw, burn_in: burn}
  bathtub:
    weibull:
      - {shape: 0.5, scale: 1000 years}
      - {shape: 1, scale: 200 years}
      - {shape: 5, scale: 40 years}
top: [raw, burnt, bathtub]
lifetimes:
  raw_life: {of: raw, reliability: 0.9}
  burnt_life: {of: burnt, reliability: 0.9}
  bathtub_life: {of: bathtub, reliability: 0.9}
description: >
  With a Weibull shape below 1 the weak
  parts fail early. Half a year of burn-in
  lengthens the life at reliability 0.9 from
  11.10 to 15.81 years. The bathtub, which
  adds random failures and wear-out, is
  assumed. From S. Pal, Quantitative
  Techniques in Safety Management.

  Try: choose the bathtub as the top, and
  see its hazard rate in the Curves tab.
