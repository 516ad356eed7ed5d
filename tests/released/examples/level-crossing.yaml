title: Level crossing
components:
  present: 0.083  # a pedestrian is there
  unaware: 0.1    # and does not notice
  hit: 0.5        # and is hit
event_trees:
  gate_fails:
    tree:
      if: present
      then:
        if: unaware
        then:
          if: hit
          then: accident
          else: near_miss
        else: safe
      else: safe
description: >
  The gate has failed as a train comes. The
  outcome is safe with probability 0.9917;
  an accident and a near miss have 0.00415
  each. The talk prints 0.00425, with which
  the total would pass 1. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: give the tree a frequency and the
  accident a loss, and read the risk in the
  Studies tab.
