id: pnc_link_channel
label: Superposition Channel
category: '[PNC]/Channels'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: link.n
- id: snrs
  label: SNRs (dB)
  dtype: real_vector
  default: '[20, 20]'
- id: fading
  label: Fading
  dtype: enum
  default: '"awgn"'
  options: ['"awgn"', '"fast"', '"block"']
  option_labels: [None (AWGN), 'Rayleigh, fast', Rayleigh per frame]
- id: random_theta
  label: Random Theta
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if fading == '"awgn"' else 'all' }
- id: theta
  label: Theta (rad)
  dtype: real
  default: '0'
  hide: ${ 'part' if fading == '"awgn"' and random_theta == 'False' else 'all' }
- id: coherence
  label: Symbols a Fade
  dtype: int
  default: '1'
  hide: ${ 'none' if fading == '"fast"' else 'all' }
- id: real_gains
  label: Real Gains
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'all' if fading == '"awgn"' else 'part' }
- id: precoding
  label: Precoding
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if precoding == 'True' else 'part' }
- id: power_limit
  label: Power Limit (dB)
  dtype: raw
  default: None
  hide: ${ 'none' if precoding == 'True' else 'all' }
- id: interleaving
  label: Frames Interleaved
  dtype: int
  default: '1'
  hide: ${ 'part' if fading == '"fast"' else 'all' }
- id: rician_k
  label: Rician K
  dtype: real
  default: '0'
  hide: ${ 'all' if fading == '"awgn"' else 'part' }
- id: csi_error
  label: Error of the Gains
  dtype: real
  default: '0'
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part

inputs:
- label: x
  domain: stream
  dtype: complex
  multiplicity: ${ len(snrs) }

outputs:
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex
  optional: true
  multiplicity: ${ len(snrs) }

asserts:
- ${ frame_length >= 1 }
- ${ len(snrs) >= 1 and max(snrs) <= 120 }
- ${ seed >= 0 }
- ${ rician_k >= 0 and csi_error >= 0 }
- ${ 1 <= interleaving <= 4096 and coherence >= 1 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.link_channel(
        ${frame_length},
        pnc.Channel(snrs=${snrs},
        fading=${fading},
        theta=${'None' if random_theta == 'True' else theta},
        rician_k=${ 0 if fading == '"awgn"' else rician_k },
        csi_error=${csi_error},
        interleaving=${ interleaving if fading == '"fast"' else 1 },
        seed=${seed},
        coherence=${coherence},
        real_gains=${real_gains},
        precoding=${precoding},
        power_limit=${power_limit if precoding == 'True' else 'None'}))
  callbacks:
  - set_snrs(${snrs})
  - set_fading(${fading})
  - set_theta(${'None' if random_theta == 'True' else theta})
  - 'change(**{"rician_k": ${ 0 if fading == ''"awgn"'' else rician_k }})'
  - 'change(**{"csi_error": ${csi_error}})'
  - 'change(**{"coherence": ${coherence}})'
  - 'change(**{"interleaving": ${ interleaving if fading == ''"fast"'' else 1 }})'
  - 'change(**{"power_limit": ${power_limit if precoding == ''True'' else ''None''}})'

documentation: |-
  y = the sum of h_i x_i, plus noise of N0 = 1, for any number of sources: one for each SNR. With
  one it is a plain link. Give every channel in a flowgraph its own Seed, and connect all gain
  outputs or none.

  With Precoding each source inverts its own channel, up to the Power Limit above its usual power.
  The gains put out are then those of precoder and fade together, and the block's power() gives
  the mean power used.

  Rician K is the power of a fade's steady part over the rest. With Frames Interleaved, so many
  frames share the air symbol by symbol, so each meets more fades. With an Error of the Gains, a
  variance over a gain's mean power, the gains that come out are estimates.

  A change while the flowgraph runs has no effect on Frame Length or Seed.

file_format: 1
