id: pnc_ra_code
label: RA Code
category: '[PNC]/Codes'
flags: [python, show_id]

parameters:
- id: k
  label: Information Bits (k)
  dtype: int
  default: '4096'
- id: q
  label: Repetitions (q)
  dtype: int
  default: '3'
- id: seed
  label: Interleaver Seed
  dtype: int
  default: '0'
  hide: part
- id: interleaver
  label: Own Interleaver
  dtype: raw
  default: None
  hide: part

value: ${ pnc.RaCode(k, q, seed, interleaver) }

asserts:
- ${ k >= 1 }
- ${ 2 <= q <= 64 }
- ${ seed >= 0 }
- ${ k * q <= 2**22 }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = pnc.RaCode(${k}, ${q}, ${seed}, ${interleaver})

documentation: |-
  A repeat-accumulate code of rate 1/q. Give its ID to the Code field of the other blocks; code.k
  and code.n are its sizes.

  All nodes must use the same code. Own Interleaver, a permutation of range(q*k), replaces the
  seeded one.

  A change while the flowgraph runs has no effect on Information Bits (k), Repetitions (q) or
  Interleaver Seed.

file_format: 1
