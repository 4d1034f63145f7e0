id: pnc_lattice_relay
label: Lattice Relay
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
- label: h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(lattice, pnc.Lattice) }
- ${ iterations >= 1 }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.lattice_relay(${lattice}, iterations=${iterations}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  Decodes the sum of the two ends' frames, modulo the levels, and gives its symbols for the
  broadcast. The two gains must be nearly equal, in phase too, since their difference counts as
  noise.

  A change while the flowgraph runs has no effect on Iterations.

file_format: 1
