id: pnc_lattice_mapper
label: Lattice Mapper
category: '[PNC]/Lattice'
flags: [python]

parameters:
- id: lattice
  label: Lattice
  dtype: raw
  default: lattice
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: 'packet_len'
  hide: part

inputs:
- label: bits
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(lattice, pnc.Lattice) }

templates:
  imports: from gnuradio import pnc
  make: pnc.lattice_mapper(${lattice}, length_key=${length_key})

documentation: |-
  An end of lattice-coded PNC: from lattice.bits bits, one a byte, to lattice.n symbols with a mean
  energy of about 1. It encodes them too.

file_format: 1
