id: pnc_virtual_sink
label: Virtual Radio Sink
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: role
  label: Node
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"', '"relay"']
  option_labels: [End A, End B, Relay]
- id: rate
  label: Sample Rate
  dtype: real
  default: profile.rate
- id: timing
  label: Timing
  dtype: enum
  default: '"timed"'
  options: ['"timed"', '"stream"']
  option_labels: [Timed bursts (USRP), Gapless stream (Soapy)]
- id: address
  label: Air Address
  dtype: string
  default: tcp://127.0.0.1:5577

inputs:
- label: in
  domain: stream
  dtype: complex
- id: progress
  domain: message

outputs:
- id: async_msgs
  domain: message
  optional: true

asserts:
- ${ rate > 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.virtual_sink(role=${role}, rate=${rate}, timing=${timing}, address=${address})

documentation: |-
  What one node's radio transmits into the virtual air. Connect the Radio Node's "progress" port:
  the air waits for it, so a slow computer changes no result.

  A late burst is dropped and reported on "async_msgs", as by a USRP.

  A change while the flowgraph runs has no effect on Sample Rate.

file_format: 1
