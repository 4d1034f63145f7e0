id: pnc_udc_relay
label: UDC Relay
category: '[PNC]/UDC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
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
- label: h
  domain: stream
  dtype: complex
  multiplicity: ${ link.users }

outputs:
- label: out
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(link, pnc.Udc) }

templates:
  imports: from gnuradio import pnc
  make: pnc.udc_relay(link=${link}, length_key=${length_key})

documentation: |-
  Finds every user's word in the sum, given each user's gain. In AF it broadcasts the sum that it
  decided on, and in DF user 0's word XOR each other user's.

  The tag pnc_erasures counts a frame's hard decisions that fell outside the code.

file_format: 1
