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
  default: '"auto"'
  options: ['"auto"', '"timed"', '"stream"']
  option_labels: [As the radio needs, Timed bursts (USRP), Gapless stream (Soapy)]
- id: real_time
  label: Watch the Wall Clock
  dtype: enum
  default: 'None'
  options: ['None', 'True', 'False']
  option_labels: [If the source tags rx_rate, 'Yes', 'No']
  hide: ${ 'all' if timing == '"timed"' else 'part' }
- id: protocol
  label: Protocol, if not the Profile's
  dtype: string
  hide: ${ 'part' if role == '"relay"' else 'all' }
- id: relay_flows
  label: Ports between A and the Relay
  dtype: bool
  default: 'False'
  hide: ${ 'all' if role == '"b"' else 'part' }
- id: probes
  label: Probe Ports
  dtype: bool
  default: 'False'
  hide: part
- id: rate_control
  label: Rate Control
  category: Parts
  dtype: raw
  default: 'None'
  hide: ${ 'part' if role == '"relay"' else 'all' }
- id: scheduler
  label: Scheduler
  category: Parts
  dtype: raw
  default: 'None'
  hide: ${ 'part' if role == '"relay"' else 'all' }
- id: pair_decoder
  label: Pair Decoder
  category: Parts
  dtype: raw
  default: 'None'
  hide: ${ 'part' if role == '"relay"' else 'all' }
- id: rungs
  label: Every Rung in the Status
  dtype: bool
  default: 'False'
  hide: ${ 'part' if role == '"relay"' else 'all' }

inputs:
- label: rx
  domain: stream
  dtype: complex
- id: send
  domain: message
  optional: true
  hide: ${ role == '"relay"' and not relay_flows }
- id: send_relay
  domain: message
  optional: true
  hide: ${ role != '"a"' or not relay_flows }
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
  hide: ${ role == '"relay"' and not relay_flows }
- id: received_relay
  domain: message
  optional: true
  hide: ${ role != '"a"' or not relay_flows }
- id: status
  domain: message
  optional: true
- id: progress
  domain: message
  optional: true
- id: frames
  domain: message
  optional: true
  hide: ${ not probes }
- id: symbols
  domain: message
  optional: true
  hide: ${ not probes }
- id: response_a
  domain: message
  optional: true
  hide: ${ not probes }
- id: response_b
  domain: message
  optional: true
  hide: ${ not probes }
- id: noise
  domain: message
  optional: true
  hide: ${ not probes }

asserts:
- ${ isinstance(profile, pnc.Profile) }
- ${ profile.adaptive or not relay_flows }
- ${ protocol in ('', profile.protocol) or profile.adaptive and protocol in pnc.PROTOCOLS }

templates:
  imports: from gnuradio import pnc
  make: pnc.radio_node(profile=${profile}, role=${role}, timing=${timing}, real_time=${real_time}, protocol=${ protocol if role == '"relay"' else '""' }, rate_control=${rate_control}, scheduler=${scheduler}, pair_decoder=${pair_decoder}, rungs=${rungs})
  callbacks:
  - set_protocol(${ protocol if role == '"relay"' else '""' })

documentation: |-
  A whole end or relay, between a radio's source and its sink: beacon, timing advance, decoding
  and ARQ. PDUs given to "send" come out of the other end's "received", in order and once.

  The Timing follows from a real radio's sink, and one that the radio cannot take is refused.
  Timed bursts need the source's rx_time tag, and a USRP Sink whose length tag is packet_len. A
  gapless stream needs a radio that transmits and receives at once, and no length tag. On a real
  radio it is watched against the wall clock, to count hidden losses and to recover from stalls.

  Connect the sink's "async_msgs" to count late bursts, and "progress" to a Virtual Radio Sink.
  "status" gives a dictionary once a second.

  On an adaptive link, A and the relay can swap PDUs too: A on "send_relay" and "received_relay",
  the relay on "send" and "received". The protocol hpnc carries them in the ends' own slots. An
  adaptive relay's Protocol may follow a chooser while the flowgraph runs.

  The tab Parts takes a relay's rate control, scheduler or pair decoder of your own, such as
  mine.Stepper() from a Python Module block named mine. None stands for ours.

  The probe ports cost nothing when unconnected. "frames" gives a dictionary for each frame, for a
  Link Monitor. Up to 20 times a second, "symbols" gives a PDU of equalised symbols for a
  constellation sink; "response_a" and "response_b" give each link's gain, and "noise" its power,
  by carrier.

file_format: 1
