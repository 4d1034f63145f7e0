id: pnc_radio_node
label: Radio Node
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: profile
  label: Profile
  dtype: raw
  default: profile
  hide: part
- id: role
  label: Node
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"', '"relay"']
  option_labels: [End A, End B, Relay]
- id: timing
  label: Timing
  dtype: enum
  default: '"timed"'
  options: ['"timed"', '"stream"']
  option_labels: [Timed bursts (USRP), Gapless stream (Soapy)]
- id: real_time
  label: Watch the Wall Clock
  dtype: enum
  default: 'None'
  options: ['None', 'True', 'False']
  option_labels: [If the source tags rx_rate, 'Yes', 'No']
  hide: ${ 'part' if timing == '"stream"' else 'all' }

inputs:
- label: rx
  domain: stream
  dtype: complex
- id: send
  domain: message
  optional: true
  hide: ${ role == '"relay"' }
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: tx
  domain: stream
  dtype: complex
- id: received
  domain: message
  optional: true
  hide: ${ role == '"relay"' }
- id: status
  domain: message
  optional: true
- id: progress
  domain: message
  optional: true

asserts:
- ${ isinstance(profile, pnc.Profile) }

templates:
  imports: from gnuradio import pnc
  make: pnc.radio_node(profile=${profile}, role=${role}, timing=${timing}, real_time=${real_time})

documentation: |-
  A whole end or relay, between a radio's source and its sink: beacon, timing advance, decoding
  and ARQ. PDUs given to "send" come out of the other end's "received", in order and once.

  Timed bursts need the source's rx_time tag, and a USRP Sink whose length tag is packet_len. A
  gapless stream needs a radio that transmits and receives at once, and no length tag. On a real
  radio it is watched against the wall clock, to count hidden losses and to recover from stalls.

  Connect the sink's "async_msgs" to count late bursts, and "progress" to a Virtual Radio Sink.
  "status" gives a dictionary once a second.

file_format: 1
