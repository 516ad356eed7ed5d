title: Axle counter
components:
  block_1: {reliability: 0.99995963}
  block_2: {reliability: 0.9999617}
  block_3: {reliability: 0.9999894}
  block_4: {reliability: 0.9999978}
  block_5: {reliability: 0.9999942}
blocks:
  counter: series(block_1, block_2, block_3,
    block_4, block_5)
description: >
  The counter works only if all five blocks
  do, so their reliabilities multiply, to
  0.99990273. The talk prints 0.999902865,
  which these five figures do not give. From
  S. Pal, Quantitative Techniques in Safety
  Management.

  Try: put a second block_1 in parallel with
  the first.
