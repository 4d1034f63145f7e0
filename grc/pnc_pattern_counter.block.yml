id: pnc_pattern_counter
label: Test Pattern Counter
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
  default: b
  options: [a, b, relay, both]
  option_labels: [End A, End B, Relay, 'Both ends, network-coded']
- id: modulations
  label: Modulations
  dtype: raw
  default: '"qpsk-bpsk"'
  hide: ${ 'none' if sender == 'both' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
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
- label: bits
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
- ${ sender in ('a', 'b', 'relay', 'both') }
- ${ seed >= 0 }
- ${ window >= 0 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.pattern_counter(
        frame_length=${frame_length},
        sender=${sender},
        seed=${seed},
        window=${window},
        modulations=${modulations},
        length_key=${length_key})

documentation: |-
  Counts errors against the Test Pattern Source with the same settings, by the frame numbers that a
  Slot Receiver tags. Behind a Relay Decoder, the Sender "both" counts the network-coded bits.

  The outputs are the bit and the frame error rate over the last Window frames (0: all). A frame
  that did not arrive gives no output. From Python, counts() gives the totals, with those frames as
  missed, and reset() clears them.

  A change while the flowgraph runs has no effect on Frame Length, Seed or Window (frames).

file_format: 1
