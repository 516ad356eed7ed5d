title: Battery bank
parameters:
  strings: 3
  cells: 4
components:
  cell: {mttf: 6 years, mttr: 3 days}
  fuse: {mttf: 40 years, mttr: 8 h}
  charger: {mttf: 15 years, mttr: 1 day}
blocks:
  string: series(fuse, copies(cells, cell))
  bank: 2ooN(copies(strings, string))
  supply: series(charger, bank)
description: >
  Each string is a fuse and some cells in
  series, and any two strings carry the
  load. The cell and the string are written
  once. Their copies have names such as
  cell[2][3], the third cell of the second
  string. The charger serves them all, so it
  stands outside the copies. The data are
  assumed.

  Try: set strings to 4, and see the cut
  sets. Or sweep it on the Curves tab.
