id: pnc_udc_end
label: UDC End
category: '[PNC]/UDC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
  hide: part
- id: user
  label: User
  dtype: int
  default: '0'
- id: senders
  label: Senders
  dtype: int_vector
  default: '[]'
  hide: ${ 'none' if senders else 'part' }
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
- label: own
  domain: stream
  dtype: byte

outputs:
- label: from
  domain: stream
  dtype: byte
  multiplicity: ${ len(senders) or link.users - 1 }

asserts:
- ${ isinstance(link, pnc.Udc) }
- ${ 0 <= user < link.users }
- ${ set(senders) <= set(range(link.users)) }

templates:
  imports: from gnuradio import pnc
  make: pnc.udc_end(link=${link}, user=${user}, senders=${senders}, length_key=${length_key})

documentation: |-
  One user's receiver. It takes the broadcast, its gain and the bits that this user sent, and puts
  out the bits of each user in Senders. Leave that empty for all other users, in order.

  An erased word reads as word 0; the tag pnc_erasures counts them.

  A change while the flowgraph runs has no effect on User or Senders.

file_format: 1
