id: pnc_pattern_source
label: Test Pattern Source
category: '[PNC]/Measurement'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.k
- id: sender
  label: Sender
  dtype: string
  default: a
  options: [a, b, relay]
  option_labels: [End A, End B, Relay]
- id: seed
  label: Seed
  dtype: int
  default: '0'

outputs:
- label: bits
  domain: stream
  dtype: byte

asserts:
- ${ frame_length >= 1 }
- ${ sender in ('a', 'b', 'relay') }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.pattern_source(frame_length=${frame_length}, sender=${sender}, seed=${seed})

documentation: |-
  Unpacked bits that follow from the Sender, the Seed and the frame's number alone, so that a Test
  Pattern Counter on another computer can count their errors.

  Frame Length is the bits that the sender puts into one slot: for QPSK, 2 * code.k. Give a
  sender's second flow another Seed.

  A change while the flowgraph runs has no effect on Frame Length or Seed.

file_format: 1
