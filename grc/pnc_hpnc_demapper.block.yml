id: pnc_hpnc_demapper
label: H-PNC BC Demapper
category: '[PNC]/H-PNC'
flags: [python]

parameters:
- id: link
  label: Link
  dtype: raw
  default: link
  hide: part
- id: end
  label: End
  dtype: enum
  default: '"a"'
  options: ['"a"', '"b"']
  option_labels: [A, B]
- id: soft
  label: Soft Output
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: none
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
- label: h
  domain: stream
  dtype: complex
- label: own
  domain: stream
  dtype: byte

outputs:
- label: from other
  domain: stream
  dtype: ${ 'float' if soft == 'True' else 'byte' }
- label: from relay
  domain: stream
  dtype: ${ 'float' if soft == 'True' else 'byte' }
  optional: true
  hide: ${ end != '"a"' or not link.words['ra'] }

asserts:
- ${ isinstance(link, pnc.Hpnc) }
- ${ noise_var > 0 }
- ${ soft == 'False' or link.code is None }

templates:
  imports: from gnuradio import pnc
  make: pnc.hpnc_demapper(link=${link}, end=${end}, soft=${soft}, noise_var=${noise_var}, length_key=${length_key})
  callbacks:
  - set_link(${link})
  - set_noise_var(${noise_var})

documentation: |-
  An end's H-PNC receiver. It takes the broadcast, its gain and the bits that this end sent to the
  other, and puts out the other end's bits and, at A, the relay's.

  Soft Output gives LLRs, log P(0)/P(1), for a code of your own. It is for a link without a Code.

file_format: 1
