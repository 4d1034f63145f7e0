id: pnc_uplink_receiver
label: OFDM Uplink Receiver
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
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
- label: h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex

asserts:
- ${ frame_length >= 1 }
- ${ 8 <= prefix <= carriers // 2 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.uplink_receiver(
        frame_length=${frame_length},
        carriers=${carriers},
        prefix=${prefix},
        length_key=${length_key},
        numbered=${numbered})

documentation: |-
  The relay's two-user receiver: finds the bursts of A and B, estimates each channel and the
  noise, and tracks each phase. The outputs go to a Relay or a Relay Decoder with Noise Variance
  1.

  Both bursts must arrive within 5/8 of the prefix, each with a carrier offset below 0.0003 of the
  sample rate. An end that is not heard gets zero gains. Frames are tagged pnc_start_a, pnc_snr_a
  and likewise for B.

  With Numbered bursts, one that is missed comes out as erasures, so the later frames keep their
  places. The modulators must then be Numbered too.

  A change while the flowgraph runs has no effect on Frame Length, Carriers or Cyclic Prefix.

file_format: 1
