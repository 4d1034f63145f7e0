id: pnc_broadcast_demapper
label: BC Demapper
category: '[PNC]/Ends'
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
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1.0'
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ isinstance(code, pnc.Code) }
- ${ pnc.bits_per_symbol(modulation_a) + pnc.bits_per_symbol(modulation_b) <= 6 }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.broadcast_demapper(
        code=${code},
        modulations=(${modulation_a}, ${modulation_b}),
        noise_var=${noise_var},
        length_key=${length_key})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  Reads the map's number from the header of the relay's frame, and puts out the LLRs of its
  codewords, tagged pnc_map.

  Follow it with an End Decoder, or with an RA / LDPC Decoder and a Recovery block.

file_format: 1
