id: pnc_hierarchical_mapper
label: Hierarchical Mapper
category: '[PNC]/H-PNC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
  hide: part
- id: end
  label: End
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"']
  option_labels: [A, B]
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: to other
  domain: stream
  dtype: byte
- label: to relay
  domain: stream
  dtype: byte
  hide: ${ end != '"a"' or not link.words['ar'] }

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(link, pnc.Hpnc) }

templates:
  imports: from gnuradio import pnc
  make: pnc.hierarchical_mapper(link=${link}, end=${end}, length_key=${length_key})
  callbacks:
  - set_link(${link})

documentation: |-
  An end's H-PNC transmitter. It takes unpacked bits for the other end and, at A, for the relay,
  which ride on the better protected layer.

file_format: 1
