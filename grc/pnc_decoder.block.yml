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
- id: arithmetic
  label: Arithmetic
  dtype: enum
  default: '"float"'
  options: ['"float"', '"fast"']
  option_labels: [Floating point, Fast (8 bits; LDPC only)]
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
- ${ arithmetic == '"float"' or (isinstance(code, pnc.LdpcCode) and schedule == '"sweep"') }

templates:
  imports: from gnuradio import pnc
  make: pnc.decoder(code=${code}, iterations=${iterations}, schedule=${schedule}, length_key=${length_key}, arithmetic=${arithmetic})
  callbacks:
  - set_iterations(${iterations})

documentation: |-
  Sum-product decoding of every code.n LLRs, log P(0)/P(1), into code.k bits. It stops early once
  the word is decoded.

  Each word is tagged pnc_iterations and pnc_converged. NaN counts as an erasure.

  The fast arithmetic loses about 0.1 dB. It is some five times faster with a quasi-cyclic code, and
  slower with others, since a block decodes one frame at a time.

file_format: 1
