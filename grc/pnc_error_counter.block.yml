id: pnc_error_counter
label: Error-Rate Counter
category: '[PNC]/Measurement'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.k
- id: window
  label: Window (frames)
  dtype: int
  default: '0'
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: received
  domain: stream
  dtype: byte
- label: sent
  domain: stream
  dtype: byte

outputs:
- label: ber
  domain: stream
  dtype: float
  optional: true
- label: fer
  domain: stream
  dtype: float
  optional: true

asserts:
- ${ frame_length >= 1 }
- ${ window >= 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.error_counter(frame_length=${frame_length}, window=${window}, length_key=${length_key})

documentation: |-
  Compares two streams of unpacked bits, frame by frame. The outputs are the bit and the frame
  error rate over the last Window frames (0: all), one item a frame.

  From Python, counts() gives the totals and reset() clears them.

  A change while the flowgraph runs has no effect on Frame Length or Window (frames).

file_format: 1
