id: pnc_multiuser_receiver
label: Multiuser Receiver
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: users
  label: Users
  dtype: int
  default: link.users
- id: frame_length
  label: Frame Length
  dtype: int
  default: link.n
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
  multiplicity: ${ min(max(users, 2), 8) }

asserts:
- ${ 2 <= users <= 8 or not 'a burst has training and pilots for 2 to 8 users' }
- ${ 1 <= frame_length <= 2**20 or not 'a burst carries from 1 to 2**20 symbols' }
- ${ carriers in (64, 128, 256) or not 'the waveform has 64, 128 or 256 carriers' }
- ${ 8 <= prefix <= carriers // 2 or not 'the prefix is from 8 samples to half the carriers' }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.multiuser_receiver(
        users=${users},
        frame_length=${frame_length},
        carriers=${carriers},
        prefix=${prefix},
        length_key=${length_key},
        numbered=${numbered})

documentation: |-
  The relay's receiver for 2 to 8 Multiuser Modulators: finds each user's burst, estimates each
  channel and the noise, and tracks each phase. The outputs, y and a gain for each user, are scaled
  to a noise variance of 1 and go to a UDC Relay. Its link must not use the recursion, which takes
  all gains as equal.

  All bursts must arrive within 5/8 of the prefix, each with a carrier offset below 0.0003 of the
  sample rate. A user that is not heard, or is more than a prefix from the others, gets zero gains.
  Frames are tagged pnc_start_0, pnc_snr_0 and likewise for each user that was heard.

  With Numbered bursts, one that is missed comes out as erasures, so the later frames keep their
  places. The modulators must then be Numbered too.

  A change while the flowgraph runs has no effect on Users, Frame Length, Carriers or Cyclic Prefix.

file_format: 1
