id: pnc_hpnc
label: H-PNC Link
category: '[PNC]/H-PNC'
flags: [python, show_id]

parameters:
- id: variant
  label: Variant
  dtype: raw
  default: '"qpsk-bpsk"'
  options: ['"qpsk-bpsk"', '"qpsk-bpsk-2"', '"qpsk-bpsk-3"', '"8qam-case1"', '"8qam-case2"', '"16qam-qpsk"', '"bpsk-bpsk"', '"heterogeneous"']
  option_labels: [qpsk-bpsk, qpsk-bpsk-2, qpsk-bpsk-3, 8qam-case1, 8qam-case2, 16qam-qpsk, bpsk-bpsk, heterogeneous]
- id: lambda1
  label: Lambda 1
  dtype: real
  default: '1.8'
- id: lambda2
  label: Lambda 2
  dtype: real
  default: '1.8'
- id: k
  label: Symbols a Frame
  dtype: int
  default: '4096'
  hide: ${ 'none' if code is None else 'all' }
- id: relay_bits
  label: Relay Bits a Slot
  dtype: raw
  default: None
  hide: part
- id: code
  label: Code
  dtype: raw
  default: None
  hide: part
- id: maps
  label: Own Maps
  dtype: raw
  default: None
  hide: part

value: ${ pnc.Hpnc(variant, lambda1, lambda2, k, relay_bits, code, maps) }

asserts:
- ${ lambda1 > 0 }
- ${ lambda2 > 0 }
- ${ k >= 1 }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = pnc.Hpnc(variant=${variant}, lambda1=${lambda1}, lambda2=${lambda2}, k=${k}, relay_bits=${relay_bits}, code=${code}, maps=${maps})
  callbacks:
  - self.set_${id}(pnc.Hpnc(${variant}, ${lambda1}, ${lambda2}, ${k}, ${relay_bits}, ${code}, ${maps}))

documentation: |-
  One configuration of hierarchical-modulation PNC. Give its ID to the Link field of the other
  H-PNC blocks. With the ID link, the uplink's Frame Length is link.n and the broadcast's is
  link.length.

  Variant is a name, or "m-n-k": m bits at A, n at B, k from A to B. Lambda 1 shapes A's
  constellation and Lambda 2 the relay's; both may follow sliders, and pnc.design_hpnc(snr_a,
  snr_b) gives the best. With a Code, every layer is encoded.

file_format: 1
