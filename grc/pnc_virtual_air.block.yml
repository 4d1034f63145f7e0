id: pnc_virtual_air
label: Virtual Air
category: '[PNC]/Radio'
flags: [python, show_id]

parameters:
- id: rate
  label: Sample Rate
  dtype: real
  default: profile.rate
- id: snr_a
  label: SNR of A (dB)
  dtype: real
  default: '10'
- id: snr_b
  label: SNR of B (dB)
  dtype: real
  default: '4'
- id: theta
  label: Theta (rad)
  dtype: raw
  default: 'None'
- id: carrier_offset
  label: Carrier Offset (Hz)
  dtype: real
  default: '5000'
  hide: part
- id: clock_offset
  label: Clock Offset (ppm)
  dtype: real
  default: '2'
  hide: part
- id: paths
  label: Paths
  dtype: int
  default: '3'
  hide: part
- id: drop
  label: Bursts Dropped
  dtype: real
  default: '0'
  hide: part
- id: paced
  label: Real Time
  dtype: enum
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: seed
  label: Seed
  dtype: int
  default: '0'
  hide: part
- id: preset
  label: Preset
  dtype: enum
  default: 'none'
  options: [none, pluto, usrp]
  hide: part
- id: linewidth
  label: Phase Noise (Hz)
  dtype: real
  default: '2'
  category: Impairments
  hide: part
- id: shared_reference
  label: Shared Reference
  dtype: bool
  default: 'False'
  hide: part
- id: wander
  label: Wander (deg in 1 s)
  dtype: real
  default: '1'
  category: Impairments
  hide: part
- id: pll_noise
  label: PLL Noise (deg)
  dtype: real
  default: '0.4'
  category: Impairments
  hide: part
- id: phase_jump
  label: Phase Jump (deg)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: jump_period
  label: Jump Period (s)
  dtype: real
  default: '2'
  category: Impairments
  hide: part
- id: doppler
  label: Doppler (Hz)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: latency
  label: Stream Latency (s)
  dtype: real
  default: '0.03'
  category: Impairments
  hide: part
- id: crystals
  label: Crystals of A, B, Relay (ppm)
  dtype: string
  category: Impairments
  hide: part
- id: carrier
  label: Carrier (Hz)
  dtype: real
  default: '2.45e9'
  category: Impairments
  hide: part
- id: tone
  label: Tone (dB)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: tone_frequency
  label: Tone Frequency (Hz)
  dtype: real
  default: '110e3'
  category: Impairments
  hide: part
- id: bursts
  label: Noise Bursts (dB)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: burst_length
  label: Burst Length (s)
  dtype: real
  default: '5e-4'
  category: Impairments
  hide: part
- id: burst_period
  label: Burst Period (s)
  dtype: real
  default: '0.02'
  category: Impairments
  hide: part
- id: dc
  label: Receiver DC (dB)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: carrier_leak
  label: Carrier Leak (dBc)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: iq_gain
  label: IQ Imbalance (dB)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: iq_phase
  label: IQ Imbalance (degrees)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: headroom
  label: Clipping Level (dB)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: adc_bits
  label: ADC Bits
  dtype: int
  default: '0'
  category: Impairments
  hide: part
- id: backoff
  label: Amplifier Backoff (dB)
  dtype: raw
  default: 'None'
  category: Impairments
  hide: part
- id: ramp
  label: Ramp (s)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: gain_step
  label: Gain Step (dB)
  dtype: real
  default: '0'
  category: Impairments
  hide: part
- id: gain_period
  label: Gain Period (s)
  dtype: real
  default: '0.5'
  category: Impairments
  hide: part
- id: lost_samples
  label: Lost Samples
  dtype: int
  default: '0'
  category: Impairments
  hide: part
- id: lost_period
  label: Loss Period (s)
  dtype: real
  default: '2'
  category: Impairments
  hide: part
- id: multipath
  label: Multipath
  dtype: enum
  default: 'paths'
  options: [paths, epa, eva, etu]
  category: Impairments
  hide: part
- id: lost_at
  label: Losses At
  dtype: enum
  default: 'a'
  options: [a, b, relay]
  category: Impairments
  hide: part

value: '${ type(''Air'', (), {''address'': ''its own''}) }'

asserts:
- ${ rate > 0 }
- ${ snr_a <= 120 }
- ${ snr_b <= 120 }
- ${ 1 <= paths <= 6 }
- ${ 0 <= drop <= 1 }
- ${ seed >= 0 }

templates:
  imports: from gnuradio import pnc
  var_make: |-
    self.${id} = ${id} = pnc.VirtualAir(
        rate=${rate}, snr_a=${snr_a}, snr_b=${snr_b}, carrier_offset=${carrier_offset},
        clock_offset=${clock_offset}, paths=${paths}, drop=${drop}, paced=${paced}, seed=${seed},
        linewidth=${linewidth}, doppler=${doppler}, latency=${latency}, crystals=${crystals},
        carrier=${carrier}, tone=${tone}, tone_frequency=${tone_frequency}, bursts=${bursts},
        burst_length=${burst_length}, burst_period=${burst_period}, dc=${dc},
        carrier_leak=${carrier_leak}, iq_gain=${iq_gain}, iq_phase=${iq_phase},
        headroom=${headroom}, adc_bits=${adc_bits}, backoff=${backoff}, ramp=${ramp},
        gain_step=${gain_step}, gain_period=${gain_period}, lost_samples=${lost_samples},
        lost_period=${lost_period}, preset="${preset}", multipath="${multipath}",
        lost_at="${lost_at}", theta=${theta}, shared_reference=${shared_reference},
        wander=${wander}, pll_noise=${pll_noise}, phase_jump=${phase_jump},
        jump_period=${jump_period})
  callbacks:
  - 'self.${id}.change(**{"shared_reference": ${shared_reference}})'
  - 'self.${id}.change(**{"wander": ${wander}})'
  - 'self.${id}.change(**{"pll_noise": ${pll_noise}})'
  - 'self.${id}.change(**{"phase_jump": ${phase_jump}})'
  - 'self.${id}.change(**{"jump_period": ${jump_period}})'
  - 'self.${id}.change(**{"snr_a": ${snr_a}})'
  - 'self.${id}.change(**{"snr_b": ${snr_b}})'
  - 'self.${id}.change(**{"theta": ${theta}})'
  - 'self.${id}.change(**{"drop": ${drop}})'
  - 'self.${id}.change(**{"tone": ${tone}})'
  - 'self.${id}.change(**{"tone_frequency": ${tone_frequency}})'
  - 'self.${id}.change(**{"bursts": ${bursts}})'
  - 'self.${id}.change(**{"dc": ${dc}})'
  - 'self.${id}.change(**{"linewidth": ${linewidth}})'
  - 'self.${id}.change(**{"burst_length": ${burst_length}})'
  - 'self.${id}.change(**{"burst_period": ${burst_period}})'
  - 'self.${id}.change(**{"carrier_leak": ${carrier_leak}})'
  - 'self.${id}.change(**{"iq_gain": ${iq_gain}})'
  - 'self.${id}.change(**{"iq_phase": ${iq_phase}})'
  - 'self.${id}.change(**{"headroom": ${headroom}})'
  - 'self.${id}.change(**{"adc_bits": ${adc_bits}})'
  - 'self.${id}.change(**{"backoff": ${backoff}})'
  - 'self.${id}.change(**{"ramp": ${ramp}})'
  - 'self.${id}.change(**{"gain_step": ${gain_step}})'
  - 'self.${id}.change(**{"gain_period": ${gain_period}})'
  - 'self.${id}.change(**{"lost_samples": ${lost_samples}})'
  - 'self.${id}.change(**{"lost_period": ${lost_period}})'

documentation: |-
  Three radios and the space between them, inside this flowgraph: offsets, phase noise, delays,
  multipath, noise and half duplex. SNRs are per data carrier, and offsets are the most that each
  radio draws. The levels of the impairments count from the strongest signal at each receiver, and
  None is none. A preset gives typical levels to those that you leave alone.

  A Theta holds the fade state: the channel is then flat, the radios share one reference, and the
  phase of h_b / h_a at the relay is Theta. With None the radios run free.

  A Shared Reference locks the radios to one another, as a cable of 10 MHz does. They then have no
  offsets, and Wander and PLL Noise take the place of the phase noise. The adaptive link aligns.

  With the ID air, give air.address to the three Virtual Radio Sources and Sinks. It starts when
  all have joined.

  A change while the flowgraph runs has no effect on Sample Rate, Carrier Offset (Hz), Clock Offset
  (ppm), Paths, Seed, Doppler (Hz), Stream Latency (s) or Carrier (Hz).

file_format: 1
