title: Code metrics
parameters:
  source_lines: 21
  comment_lines: 55
  empty_lines: 3
  lines: source_lines + comment_lines
    + empty_lines
  statements: 10
  nesting_depth: 4
  comment_rate: comment_lines / lines
description: >
  Measures of one small routine. Of its 79
  lines, 69.62% are comment. From S. Pal,
  Quantitative Techniques in Safety
  Management.

  Try: add a parameter for the statements
  per source line, and read it in the
  Studies tab.
