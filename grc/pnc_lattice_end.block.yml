id: pnc_lattice_end
label: Lattice End
category: '[PNC]/Lattice'
flags: [python]

parameters:
- id: lattice
  label: Lattice
  dtype: raw
  default: lattice
  hide: part
- id: iterations
  label: Iterations
  dtype: int
  default: '20'
  hide: part
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1'
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: 'packet_len'
  hide: part

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex
- label: own
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(lattice, pnc.Lattice) }
- ${ iterations >= 1 }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.lattice_end(${lattice}, iterations=${iterations}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  Decodes the Lattice Relay's broadcast, and subtracts this end's own frame, which leaves the other
  end's bits.

  A change while the flowgraph runs has no effect on Iterations.

file_format: 1
