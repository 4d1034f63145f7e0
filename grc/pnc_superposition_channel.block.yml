id: pnc_superposition_channel
label: Two-Source Superposition Channel
category: '[PNC]/Channels'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: code.n
- id: snr_a
  label: SNR of A (dB)
  dtype: real
  default: '6'
- id: snr_b
  label: SNR of B (dB)
  dtype: real
  default: '0'
- id: fading
  label: Fading
  dtype: enum
  default: '"awgn"'
  options: ['"awgn"', '"fast"', '"block"']
  option_labels: [None (AWGN), Rayleigh per symbol, Rayleigh per frame]
- id: random_theta
  label: Random Theta
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if fading == '"awgn"' else 'all' }
- id: theta
  label: Theta (rad)
  dtype: real
  default: '0'
  hide: ${ 'none' if fading == '"awgn"' and random_theta == 'False' else 'all' }
- id: coherence
  label: Symbols a Fade
  dtype: int
  default: '1'
  hide: ${ 'part' if fading == '"fast"' else 'all' }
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
- label: x_a
  domain: stream
  dtype: complex
- label: x_b
  domain: stream
  dtype: complex

outputs:
- label: y
  domain: stream
  dtype: complex
- label: h_a
  domain: stream
  dtype: complex
  optional: true
- label: h_b
  domain: stream
  dtype: complex
  optional: true

asserts:
- ${ frame_length >= 1 }
- ${ snr_a <= 120 }
- ${ snr_b <= 120 }
- ${ seed >= 0 }
- ${ rician_k >= 0 and csi_error >= 0 }
- ${ 1 <= interleaving <= 4096 and coherence >= 1 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.superposition_channel(
        frame_length=${frame_length},
        snr_a=${snr_a},
        snr_b=${snr_b},
        fading=${fading},
        theta=${'None' if random_theta == 'True' else theta},
        rician_k=${ 0 if fading == '"awgn"' else rician_k },
        csi_error=${csi_error},
        interleaving=${ interleaving if fading == '"fast"' else 1 },
        coherence=${coherence},
        seed=${seed})
  callbacks:
  - set_snr_a(${snr_a})
  - set_snr_b(${snr_b})
  - set_fading(${fading})
  - set_theta(${'None' if random_theta == 'True' else theta})
  - 'change(**{"rician_k": ${ 0 if fading == ''"awgn"'' else rician_k }})'
  - 'change(**{"csi_error": ${csi_error}})'
  - 'change(**{"coherence": ${coherence}})'
  - 'change(**{"interleaving": ${ interleaving if fading == ''"fast"'' else 1 }})'

documentation: |-
  y = h_a x_a + h_b x_b + n. The noise has N0 = 1, so the mean power of a gain is that source's
  Es/N0; leave the receivers' Noise Variance at 1.

  Theta is the phase of h_b / h_a, fixed or drawn anew for each frame. Changes hold from the next
  frame on. The same seed gives the same output. Connect both gain outputs or neither.

  Rician K is the power of a fade's steady part over the rest. With Frames Interleaved, so many
  frames share the air symbol by symbol, so each meets more fades. With an Error of the Gains, a
  variance over a gain's mean power, the gains that come out are estimates.

  A change while the flowgraph runs has no effect on Frame Length or Seed.

file_format: 1
