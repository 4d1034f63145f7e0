id: pnc_decoder
label: RA / LDPC Decoder
category: '[PNC]/Coding'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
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

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ isinstance(code, pnc.Code) }
- ${ 1 <= iterations <= 10000 }

templates:
  imports: from gnuradio import pnc
  make: pnc.decoder(code=${code}, iterations=${iterations}, schedule=${schedule}, length_key=${length_key})
  callbacks:
  - set_iterations(${iterations})

documentation: |-
  Sum-product decoding of every code.n LLRs, log P(0)/P(1), into code.k bits. It stops early once
  the word is decoded.

  Each word is tagged pnc_iterations and pnc_converged. NaN counts as an erasure.

file_format: 1
