id: pnc_lattice
label: Lattice
category: '[PNC]/Lattice'
flags: [python, show_id]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: levels
  label: Levels an Axis
  dtype: int
  default: '4'

value: ${ pnc.Lattice(code, levels) }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = pnc.Lattice(${code}, ${levels})

documentation: |-
  The frames of lattice-coded PNC. Each axis of a symbol has an even number of levels, up to 32.
  Its lowest bit is coded, and the others are not. Give the ID to the other lattice blocks. A
  frame has lattice.bits bits in lattice.n symbols.

  A change while the flowgraph runs has no effect on Levels an Axis.

file_format: 1
