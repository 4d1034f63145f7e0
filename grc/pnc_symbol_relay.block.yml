id: pnc_symbol_relay
label: Symbol-by-Symbol Relay
category: '[PNC]/Baselines'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: 'code.n'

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
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ frame_length >= 1 }

templates:
  imports: from gnuradio import pnc
  make: pnc.symbol_relay(frame_length=${frame_length})

documentation: |-
  The relay of end-to-end coded PNC, for two BPSK ends. It takes the likelier XOR of each symbol
  by itself and sends that on as BPSK, so only the ends decode. Each XORs what it has decoded with
  its own bits.

  A change while the flowgraph runs has no effect on Frame Length.

file_format: 1
