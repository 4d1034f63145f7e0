id: pnc_broadcast_channel
label: Broadcast Channel
category: '[PNC]/Channels'
flags: [python]

parameters:
- id: frame_length
  label: Frame Length
  dtype: int
  default: pnc.Broadcast(code).length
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
- label: x
  domain: stream
  dtype: complex

outputs:
- label: y_a
  domain: stream
  dtype: complex
- label: h_a
  domain: stream
  dtype: complex
- label: y_b
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex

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
    pnc.broadcast_channel(
        frame_length=${frame_length},
        snr_a=${snr_a},
        snr_b=${snr_b},
        fading=${fading},
        rician_k=${ 0 if fading == '"awgn"' else rician_k },
        csi_error=${csi_error},
        interleaving=${ interleaving if fading == '"fast"' else 1 },
        coherence=${coherence},
        seed=${seed})
  callbacks:
  - set_snr_a(${snr_a})
  - set_snr_b(${snr_b})
  - set_fading(${fading})
  - 'change(**{"rician_k": ${ 0 if fading == ''"awgn"'' else rician_k }})'
  - 'change(**{"csi_error": ${csi_error}})'
  - 'change(**{"coherence": ${coherence}})'
  - 'change(**{"interleaving": ${ interleaving if fading == ''"fast"'' else 1 }})'

documentation: |-
  Two independent links from the relay: y and the true gain at A, and at B. N0 = 1.

  Frame Length must be that of the relay's frame: pnc.Broadcast(code, modulations).length for the
  coded schemes.

  Rician K is the power of a fade's steady part over the rest. With Frames Interleaved, so many
  frames share the air symbol by symbol, so each meets more fades. With an Error of the Gains, a
  variance over a gain's mean power, the gains that come out are estimates.

  A change while the flowgraph runs has no effect on Frame Length or Seed.

file_format: 1
