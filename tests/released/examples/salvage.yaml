title: Salvaged transmitters
parameters:
  good: 53
  total: 61
components:
  first: {reliability: good / total}
  second:  # given that the first was good
    reliability: (good - 1) / (total - 1)
blocks:
  both: series(first, second)
top: [both, first, second]
description: >
  Of 61 salvaged transmitters 53 are good.
  The first drawn is good with probability
  0.86885, the second then with 0.86667, and
  both with 0.75301. From the Probability
  calculations instrumentation worksheet (CC
  BY 1.0).

  Try: make the lot 6 good of 7, and see the
  two draws differ more.
