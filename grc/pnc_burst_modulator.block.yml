id: pnc_burst_modulator
label: OFDM Burst Modulator
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: role
  label: Node
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"', '"relay"']
  option_labels: [End A, End B, Relay]
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: gap
  label: Gap (samples)
  dtype: int
  default: '8192'
- id: carriers
  label: Carriers
  dtype: int
  default: '64'
  options: ['64', '128', '256']
  hide: part
- id: prefix
  label: Cyclic Prefix
  dtype: int
  default: '16'
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part
- id: numbered
  label: Numbered
  dtype: bool
  default: 'False'

inputs:
- label: in
  domain: stream
  dtype: complex

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ frame_length >= 1 }
- ${ gap >= 0 }
- ${ 8 <= prefix <= carriers // 2 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.burst_modulator(
        role=${role},
        frame_length=${frame_length},
        gap=${gap},
        carriers=${carriers},
        prefix=${prefix},
        length_key=${length_key},
        numbered=${numbered})

documentation: |-
  Turns every Frame Length symbols into one OFDM burst with this node's own training and pilots,
  followed by Gap zeros. The first sample is tagged packet_len.

  The RMS amplitude is 0.2. For the relay, Frame Length is pnc.Broadcast(code).length.

  A Numbered burst also carries its frame's number, for a Numbered receiver.

  A change while the flowgraph runs has no effect on Frame Length, Gap (samples), Carriers or Cyclic
  Prefix.

file_format: 1
