id: pnc_mapper
label: Heterogeneous Mapper
category: '[PNC]/Coding'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: raw
  default: '"qpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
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
- ${ frame_length >= 1 }
- ${ pnc.bits_per_symbol(modulation) >= 1 }

templates:
  imports: from gnuradio import pnc
  make: pnc.mapper(modulation=${modulation}, frame_length=${frame_length}, length_key=${length_key})
  callbacks:
  - set_modulation(${modulation})

documentation: |-
  Takes one word of Frame Length bits for each bit of the constellation, and puts word j on bit j
  of every symbol. So each bit position carries a whole codeword, which the Relay Decoder relies
  on.

  Modulation is a name, a list of points in label order, or a constellation object. It is scaled
  to unit mean energy.

  A change while the flowgraph runs has no effect on Frame Length.

file_format: 1
