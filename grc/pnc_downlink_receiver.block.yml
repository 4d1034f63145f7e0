id: pnc_downlink_receiver
label: OFDM Downlink Receiver
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: pnc.Broadcast(code).length
- id: max_offset
  label: Max Offset (cycles/sample)
  dtype: real
  default: '0.125'
  hide: part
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
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex

asserts:
- ${ frame_length >= 1 }
- ${ 0 <= max_offset <= 0.5 }
- ${ 8 <= prefix <= carriers // 2 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.downlink_receiver(
        frame_length=${frame_length},
        max_offset=${max_offset},
        carriers=${carriers},
        prefix=${prefix},
        length_key=${length_key},
        numbered=${numbered})

documentation: |-
  An end's receiver: finds the relay's bursts at any carrier offset up to Max Offset, and
  estimates and tracks the channel. The outputs go to an End Node with Noise Variance 1.

  Frames are tagged pnc_start_relay and pnc_snr_relay.

  With Numbered bursts, one that is missed comes out as erasures, so the later frames keep their
  places. The modulators must then be Numbered too.

  A change while the flowgraph runs has no effect on Frame Length, Max Offset (cycles/sample),
  Carriers or Cyclic Prefix.

file_format: 1
