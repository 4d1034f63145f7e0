id: pnc_end_decoder
label: End Decoder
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
- id: iterations
  label: Max Iterations
  dtype: int
  default: '20'
  hide: part
- id: schedule
  label: Schedule
  dtype: enum
  default: '"sweep"'
  options: ['"sweep"', '"flooding"']
  option_labels: [Sweep (layered), Flooding (as in the papers)]
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: llr
  domain: stream
  dtype: float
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
- ${ 1 <= iterations <= 10000 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.end_decoder(
        code=${code},
        end=${end},
        modulations=(${modulation_a}, ${modulation_b}),
        iterations=${iterations},
        schedule=${schedule},
        length_key=${length_key})
  callbacks:
  - set_iterations(${iterations})

documentation: |-
  Decodes the other end's bits from the BC Demapper's LLRs and the bits that this end sent.

  Where single streams do not decode, the own bits serve as side information: under XOR that gains
  A 3 dB.

file_format: 1
