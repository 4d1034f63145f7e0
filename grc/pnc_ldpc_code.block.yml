id: pnc_ldpc_code
label: LDPC Code
category: '[PNC]/Codes'
flags: [python, show_id]

parameters:
- id: source
  label: Source
  dtype: enum
  default: recipe
  options: [recipe, file, degrees]
  option_labels: [Ready recipe, Matrix file, Own degrees]
- id: recipe
  label: Recipe
  dtype: enum
  default: ldpc-1/3
  options: [ldpc-0.188, ldpc-0.25, ldpc-0.4, ldpc-1/3, ldpc-joint-0.188, ldpc-joint-0.25, ldpc-relay, qc-1/5, qc-1/3, qc-2/5, qc-1/2, qc-3/5, qc-2/3, qc-3/4, qc-5/6]
  hide: ${ 'none' if source == 'recipe' else 'all' }
- id: path
  label: File
  dtype: file_open
  hide: ${ 'none' if source == 'file' else 'all' }
- id: lifting
  label: Lifting (0 if not needed)
  dtype: int
  default: '0'
  hide: ${ 'part' if source == 'file' else 'all' }
- id: file_n
  label: Length n (0 if not needed)
  dtype: int
  default: '0'
  hide: ${ 'part' if source == 'file' else 'all' }
- id: form
  label: Form
  dtype: enum
  default: auto
  options: [auto, alist, qc, dense, checks, checks-from-0, checks-from-1, shifts, shift-sets, addresses]
  hide: ${ 'part' if source == 'file' else 'all' }
- id: lifted_from
  label: Lifted From (0 if not scaled)
  dtype: int
  default: '0'
  hide: ${ 'part' if source == 'file' else 'all' }
- id: punctured
  label: Punctured Columns
  dtype: string
  hide: ${ 'part' if source == 'file' else 'all' }
- id: positions
  label: Message
  dtype: enum
  default: auto
  options: [auto, triangular]
  option_labels: [First where it can be, As before release 3.0]
  hide: ${ 'part' if source == 'file' else 'all' }
- id: k
  label: Information Bits (k)
  dtype: int
  default: '4096'
  hide: ${ 'all' if source == 'file' else 'none' }
- id: n
  label: Length (n)
  dtype: int
  default: '12288'
  hide: ${ 'none' if source == 'degrees' else 'all' }
- id: degrees
  label: Column Degrees
  dtype: raw
  default: '{2: 0.55, 3: 0.35, 10: 0.1}'
  hide: ${ 'none' if source == 'degrees' else 'all' }
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: ${ 'all' if source == 'file' else 'part' }

value: ${ pnc.LdpcCode.from_file(path, lifting=lifting or None, n=file_n or None, form=str(form), lifted_from=lifted_from or None, punctured=punctured, positions=str(positions)) if source == 'file' else pnc.LdpcCode.from_recipe(str(recipe), k, seed) if source == 'recipe' else pnc.LdpcCode.from_degrees(k, n, degrees, seed) }

asserts:
- ${ k >= 1 }
- ${ seed >= 0 }
- ${ lifting >= 0 }
- ${ lifted_from >= 0 }
- ${ file_n >= 0 }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = ${ f'pnc.LdpcCode.from_file({path}, lifting=({lifting}) or None, n=({file_n}) or None, form="{form}", lifted_from=({lifted_from}) or None, punctured={punctured}, positions="{positions}")' if source == 'file' else f'pnc.LdpcCode.from_recipe("{recipe}", {k}, {seed})' if source == 'recipe' else f'pnc.LdpcCode.from_degrees({k},
    {n}, {degrees}, {seed})' }

documentation: |-
  An LDPC code, for the Code field of any block that takes an RA code too.

  It is read from a parity-check matrix in a file, or built by progressive edge
  growth from a recipe or from the share of columns of each degree. The same seed gives the same
  code everywhere. For the eight-state relay, ldpc-relay is the strongest recipe.

  A file may be alist, QC, dense text or CSV, .mat, .npy, .npz, MatrixMarket or lists of each
  check's columns. A table of shifts needs Lifting, the size of its circulants, and a DVB-S2 table
  of addresses needs Length. Form decides where a file could have two. Lifted From scales a table's
  shifts down, as in 802.16e. Punctured Columns, such as 0-103, count from 0 and are not sent.

  A change while the flowgraph runs has no effect on Lifting (0 if not needed), Length n (0 if not
  needed), Lifted From (0 if not scaled), Information Bits (k), Length (n) or Seed.

file_format: 1
