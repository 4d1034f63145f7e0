id: pnc_demapper
label: Soft Demapper
category: '[PNC]/Coding'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: raw
  default: '"qpsk"'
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
- label: h
  domain: stream
  dtype: complex

outputs:
- label: llr
  domain: stream
  dtype: float

asserts:
- ${ pnc.Demapper(modulation).streams > 0 }
- ${ frame_length >= 1 }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.demapper(
        modulation=${modulation},
        frame_length=${frame_length}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_noise_var(${noise_var})

documentation: |-
  The inverse of the Mapper, for any constellation of up to 64 points. From every frame of samples
  and gains it gives a frame of LLRs for each bit of the constellation in turn.

  An LLR is log P(0)/P(1). GNU Radio's own decoders take the opposite sign, so put Multiply Const
  with -1 before them.

  A change while the flowgraph runs has no effect on Frame Length.

file_format: 1
