id: pnc_udc
label: UDC Link
category: '[PNC]/UDC'
flags: [python, show_id]

parameters:
- id: code
  label: Users or Codebooks
  dtype: raw
  default: '2'
- id: mode
  label: Mode
  dtype: string
  default: df
  options: [df, af]
  option_labels: ['DF: XORs of the words', 'AF: the detected sum']
- id: decision
  label: Decision
  dtype: string
  default: soft
  options: [soft, hard]
  option_labels: [Soft, 'Hard, with erasures']
- id: modulation
  label: Modulation
  dtype: raw
  default: '"bpsk"'
  options: ['"bpsk"', '"qpsk"', '"qpsk-axes"']
  option_labels: [BPSK, QPSK, QPSK on the axes]
- id: k
  label: Codewords a Frame
  dtype: int
  default: '960'
- id: detector
  label: Detector
  dtype: string
  default: auto
  options: [auto, search, recursion]
  option_labels: [Automatic, 'Search, for any gains', 'Recursion, for equal gains']
  hide: part

value: ${ pnc.Udc(code, mode, decision, modulation, k, detector) }

asserts:
- ${ k >= 1 }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = pnc.Udc(code=${code}, mode=${mode}, decision=${decision}, modulation=${modulation}, k=${k}, detector=${detector})

documentation: |-
  One configuration of UDC-based PNC. Give its ID to the Link field of the other UDC blocks. With
  the ID link, the uplink's Frame Length is link.n, the broadcast's is link.length, and user u
  sends link.bits[u] bits a frame.

  Users or Codebooks is a number from 2 to 256, or codebooks in quotes such as "00,11/00,01,10".
  More than 16 users need equal gains; with a power limit on precoding, choose the recursion.

  A change while the flowgraph runs has no effect on Codewords a Frame.

file_format: 1
