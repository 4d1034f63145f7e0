id: pnc_end_node
label: End Node
category: '[PNC]/Nodes'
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
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1.0'
  hide: part
- id: side_information
  label: Side Information
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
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
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.end_node(
        code=${code},
        end=${end},
        modulations=(${modulation_a}, ${modulation_b}),
        iterations=${iterations},
        schedule=${schedule},
        noise_var=${noise_var},
        side_information=${side_information},
        length_key=${length_key})
  callbacks:
  - set_iterations(${iterations})
  - set_noise_var(${noise_var})

documentation: |-
  An end's receiver: takes the broadcast, its gain and the bits that this end gave its Source, and
  puts out the other end's bits.

  Without Side Information it decodes and then inverts the map, exactly as in the paper.

file_format: 1
