id: pnc_source_node
label: Source
category: '[PNC]/Nodes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: modulation
  label: Modulation
  dtype: raw
  default: '"qpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: new_interleaver
  label: New Interleaver a Frame
  dtype: bool
  default: 'False'
  hide: part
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
- ${ isinstance(code, pnc.RaCode) or not new_interleaver }
- ${ isinstance(code, pnc.Code) }
- ${ pnc.bits_per_symbol(modulation) >= 1 }

templates:
  imports: from gnuradio import pnc
  make: pnc.source_node(code=${code}, modulation=${modulation}, length_key=${length_key}, new_interleaver=${new_interleaver})

documentation: |-
  An end's transmitter: encoder and Heterogeneous Mapper. A frame takes code.k unpacked bits for
  each bit of the modulation, and gives code.n symbols.

file_format: 1
