id: pnc_multiuser_modulator
label: Multiuser Modulator
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: user
  label: User
  dtype: int
  default: '0'
- id: users
  label: Users
  dtype: int
  default: link.users
- id: frame_length
  label: Frame Length
  dtype: int
  default: link.n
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
- ${ 2 <= users <= 8 or not 'a burst has training and pilots for 2 to 8 users' }
- ${ 0 <= user < users or not 'users count from 0 to Users - 1' }
- ${ 1 <= frame_length <= 2**20 or not 'a burst carries from 1 to 2**20 symbols' }
- ${ carriers in (64, 128, 256) or not 'the waveform has 64, 128 or 256 carriers' }
- ${ 8 <= prefix <= carriers // 2 or not 'the prefix is from 8 samples to half the carriers' }
- ${ 0 <= gap <= 2**24 or not 'the gap is from 0 to 2**24 samples' }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.multiuser_modulator(
        user=${user},
        users=${users},
        frame_length=${frame_length},
        gap=${gap},
        carriers=${carriers},
        prefix=${prefix},
        length_key=${length_key},
        numbered=${numbered})

documentation: |-
  Turns every Frame Length symbols of a UDC Mapper into one OFDM burst with this user's own
  training and pilots, followed by Gap zeros. The first sample is tagged packet_len.

  From 2 to 8 users train in turn and then send their data at once, at an RMS amplitude of 0.2
  each. Give all of them and the Multiuser Receiver the same settings, apart from User, which
  counts from 0. The block does not align the users in time or in carrier.

  A Numbered burst also carries its frame's number, for a Numbered receiver.

  A change while the flowgraph runs has no effect on User, Users, Frame Length, Gap (samples),
  Carriers or Cyclic Prefix.

file_format: 1
