id: pnc_link_profile
label: Link Profile
category: '[PNC]/Radio'
flags: [python, show_id]

parameters:
- id: source
  label: Source
  dtype: enum
  default: here
  options: [here, file]
  option_labels: [These settings, TOML file]
- id: path
  label: File
  dtype: file_open
  hide: ${ 'none' if source == 'file' else 'all' }
- id: rate
  label: Sample Rate
  dtype: real
  default: 1e6
  hide: ${ 'all' if source == 'file' else 'none' }
- id: protocol
  label: Protocol
  dtype: enum
  default: pnc
  options: [pnc, three-slot, four-slot, hpnc]
  hide: ${ 'all' if source == 'file' else 'none' }
- id: adaptive
  label: Rates
  dtype: enum
  default: 'False'
  options: ['False', 'True']
  option_labels: [Fixed, Adaptive]
  hide: ${ 'all' if source == 'file' else 'none' }
- id: lambda1
  label: Lambda 1 (0 follows the SNRs)
  dtype: real
  default: '0'
  hide: ${ 'part' if source != 'file' and protocol == 'hpnc' else 'all' }
- id: lambda2
  label: Lambda 2 (0 follows the SNRs)
  dtype: real
  default: '0'
  hide: ${ 'part' if source != 'file' and protocol == 'hpnc' else 'all' }
- id: modulations
  label: Modulations
  dtype: string
  default: qpsk-bpsk
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'none' }
- id: mapping
  label: Mapping
  dtype: string
  default: adaptive
  hide: ${ 'all' if source == 'file' else 'part' }
- id: rung
  label: Uplink's Rung, if Pinned
  dtype: string
  hide: ${ 'part' if source != 'file' and adaptive == 'True' else 'all' }
- id: align
  label: Align Where It Can
  dtype: bool
  default: 'True'
  hide: ${ 'part' if source != 'file' and adaptive == 'True' else 'all' }
- id: code_name
  label: Code
  dtype: string
  default: ra
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: k
  label: Information Bits (k)
  dtype: int
  default: '4096'
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: lifting
  label: Lifting (0 if not needed)
  dtype: int
  default: '0'
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: n
  label: Length n (0 if not needed)
  dtype: int
  default: '0'
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: form
  label: Form
  dtype: enum
  default: auto
  options: [auto, alist, qc, dense, checks, checks-from-0, checks-from-1, shifts, shift-sets, addresses]
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: lifted_from
  label: Lifted From (0 if not scaled)
  dtype: int
  default: '0'
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: punctured
  label: Punctured Columns
  dtype: string
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: positions
  label: Message
  dtype: enum
  default: auto
  options: [auto, triangular]
  option_labels: [First where it can be, As before release 3.0]
  hide: ${ 'all' if source == 'file' or adaptive == 'True' else 'part' }
- id: lead
  label: Lead (s)
  dtype: real
  default: '0.02'
  hide: ${ 'all' if source == 'file' else 'part' }
- id: link_name
  label: Link's Name
  dtype: string
  hide: ${ 'all' if source == 'file' else 'part' }
- id: key_file
  label: Key File
  dtype: file_open
  hide: ${ 'part' if source != 'file' and adaptive == 'True' else 'all' }

value: ${ pnc.load_profile(path)[0] if source == 'file' else pnc.Profile(rate=rate, protocol=str(protocol), adaptive=True, lambda1=lambda1 or None, lambda2=lambda2 or None, lead=lead, mapping=mapping, rung=rung, align=align, name=link_name, key_file=key_file) if adaptive == 'True' else pnc.Profile(rate=rate, protocol=str(protocol), adaptive=False, modulations=modulations, code=code_name, k=k or None, lifting=lifting or None, n=n or None, form=str(form), lifted_from=lifted_from or None, punctured=punctured, positions=str(positions), lead=lead, mapping=mapping, name=link_name) }

asserts:
- ${ rate > 0 }
- ${ lifting >= 0 }
- ${ lifted_from >= 0 }
- ${ n >= 0 }

templates:
  imports: from gnuradio import pnc
  var_make: self.${id} = ${id} = ${ f'pnc.load_profile({path})[0]' if source == 'file' else f'pnc.Profile(rate={rate}, protocol="{protocol}", adaptive=True, lambda1=({lambda1}) or None, lambda2=({lambda2}) or None, lead={lead}, mapping={mapping}, rung={rung}, align={align}, name={link_name}, key_file={key_file})' if adaptive == 'True' else f'pnc.Profile(rate={rate}, protocol="{protocol}", adaptive=False, modulations={modulations}, code={code_name}, k=({k}) or None, lifting=({lifting}) or None, n=({n}) or None, form="{form}", lifted_from=({lifted_from}) or None, punctured={punctured}, positions="{positions}", lead={lead}, mapping={mapping}, name={link_name})'
    }

documentation: |-
  What the three Radio Nodes must agree on. Give its ID to their Profile field; profile.rate is
  the sample rate.

  With adaptive rates the relay chooses constellations, codes and slots by SNR and traffic. The
  protocol hpnc needs them. A rung such as "qpsk-bpsk 5/6" pins their uplink. Mapping is the
  relay's rule, adaptive or distance, or one map: xor, c1, c2 and so on. On radios with one
  10 MHz reference an adaptive link puts both ends on one grid, unless Align is off.

  Links that share a frequency need different names. With a Key File, only nodes that have the same
  file are heard.

  Code is ra, the name of an LDPC recipe, or a matrix file. With k = 0 the code keeps its own k.
  Lifting, Length and Form say what a matrix file does not, as in the LDPC Code block. A TOML file,
  the same that pnc node takes, can set every key.

  A change while the flowgraph runs has no effect on Sample Rate, Lambda 1 (0 follows the SNRs),
  Lambda 2 (0 follows the SNRs), Information Bits (k), Lifting (0 if not needed), Length n (0 if not
  needed), Lifted From (0 if not scaled) or Lead (s).

file_format: 1
