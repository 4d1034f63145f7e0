id: pnc_encoder
label: RA / LDPC Encoder
category: '[PNC]/Coding'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: words_per_interleaver
  label: Words an Interleaver (0 for one only)
  dtype: int
  default: '0'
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
  dtype: byte

asserts:
- ${ words_per_interleaver == 0 or words_per_interleaver > 0 and isinstance(code, pnc.RaCode) }
- ${ isinstance(code, pnc.Code) }

templates:
  imports: from gnuradio import pnc
  make: pnc.encoder(code=${code}, length_key=${length_key}, words_per_interleaver=${words_per_interleaver})

documentation: |-
  Encodes every code.k bits into code.n. Bits are unpacked, one a byte.

  The first item of each codeword is tagged pnc_frame. Bits left over at the end of the input, too
  few for a word, are reported and not sent.

  A change while the flowgraph runs has no effect on Words an Interleaver (0 for one only).

file_format: 1
