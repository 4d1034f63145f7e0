id: pnc_broadcast_mapper
label: Broadcast Mapper
category: '[PNC]/Relay'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: modulation_a
  label: Modulation of A
  dtype: raw
  default: '"qpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: modulation_b
  label: Modulation of B
  dtype: raw
  default: '"bpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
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
- ${ isinstance(code, pnc.Code) }
- ${ pnc.bits_per_symbol(modulation_a) + pnc.bits_per_symbol(modulation_b) <= 6 }

templates:
  imports: from gnuradio import pnc
  make: pnc.broadcast_mapper(code=${code}, modulations=(${modulation_a}, ${modulation_b}), length_key=${length_key})

documentation: |-
  Encodes the Relay Decoder's words again and sends them on BPSK, behind a header that carries the
  number of the map. It reads that number from the pnc_map tag, which goes no further.

file_format: 1
