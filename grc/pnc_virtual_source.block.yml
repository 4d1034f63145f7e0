id: pnc_virtual_source
label: Virtual Radio Source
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

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ rate > 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.virtual_source(role=${role}, rate=${rate}, timing=${timing}, address=${address})

documentation: |-
  What one node's radio receives from the virtual air, which is a Virtual Air block or the command
  pnc air. It needs a Virtual Radio Sink with the same settings.

  A change while the flowgraph runs has no effect on Sample Rate.

file_format: 1
