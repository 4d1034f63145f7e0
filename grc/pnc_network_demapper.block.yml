id: pnc_network_demapper
label: Soft Network Demapper
category: '[PNC]/Coding'
flags: [python]

parameters:
- id: modulations
  label: Modulations
  dtype: raw
  default: '"qpsk-bpsk"'
- id: mapping
  label: Network Map
  dtype: raw
  default: '"xor"'
- id: frame_length
  label: Frame Length
  dtype: int
  default: 'code.n'
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1'
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: 'packet_len'
  hide: part

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ pnc.NetworkDemapper(modulations, mapping).streams > 0 }
- ${ frame_length >= 1 }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.network_demapper(
        modulations=${modulations}, mapping=${mapping},
        frame_length=${frame_length}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  From the superimposed samples of any pair up to 16QAM-16QAM, a frame of LLRs for each
  network-coded stream in turn. If both ends use one linear code, any binary decoder of that code
  can follow. The map is "xor", a name such as "c1", or a list of masks on the joint label.

  An LLR is log P(0)/P(1). GNU Radio's own decoders take the opposite sign, so put Multiply Const
  with -1 before them.

  A change while the flowgraph runs has no effect on Frame Length.

file_format: 1
