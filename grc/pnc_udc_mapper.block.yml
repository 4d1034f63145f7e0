id: pnc_udc_mapper
label: UDC Mapper
category: '[PNC]/UDC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
  hide: part
- id: user
  label: User
  dtype: int
  default: '0'
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: in
  domain: stream
  dtype: byte

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(link, pnc.Udc) }
- ${ 0 <= user < link.users }

templates:
  imports: from gnuradio import pnc
  make: pnc.udc_mapper(link=${link}, user=${user}, length_key=${length_key})

documentation: |-
  One user's transmitter. It packs unpacked bits into the user's codewords, 19 bits into 12 where
  there are three words, and modulates them. Users count from 0.

  A change while the flowgraph runs has no effect on User.

file_format: 1
