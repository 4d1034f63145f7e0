id: pnc_hpnc_relay
label: H-PNC Relay
category: '[PNC]/H-PNC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
  hide: part
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1.0'
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex
- label: to A
  domain: stream
  dtype: byte
  hide: ${ not link.words['ra'] }

outputs:
- label: out
  domain: stream
  dtype: complex
- label: from A
  domain: stream
  dtype: byte
  optional: true
  hide: ${ not link.words['ar'] }

asserts:
- ${ isinstance(link, pnc.Hpnc) }
- ${ noise_var > 0 }

templates:
  imports: from gnuradio import pnc
  make: pnc.hpnc_relay(link=${link}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_link(${link})
  - set_noise_var(${noise_var})

documentation: |-
  Detects both ends' symbols by maximum likelihood, or decodes them jointly if the link has a
  code. It keeps A's bits for the relay, maps the rest, and broadcasts that on the base layer with
  its own bits for A on top.

  Where there are several maps it chooses one for each frame, and names it in a header.

file_format: 1
