id: pnc_recovery
label: Recovery
category: '[PNC]/Ends'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: end
  label: End
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"']
  option_labels: [A, B]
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
- label: coded
  domain: stream
  dtype: byte
- label: own
  domain: stream
  dtype: byte

outputs:
- label: other
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(code, pnc.Code) }
- ${ pnc.bits_per_symbol(modulation_a) + pnc.bits_per_symbol(modulation_b) <= 6 }

templates:
  imports: from gnuradio import pnc
  make: pnc.recovery(code=${code}, end=${end}, modulations=(${modulation_a}, ${modulation_b}), length_key=${length_key})

documentation: |-
  Inverts the network map that the pnc_map tag names. Takes decoded network-coded bits and the
  bits that this end sent; puts out those of the other end.

  As end B, straight on the Relay Decoder's output, it makes exactly the relay's errors visible.

file_format: 1
