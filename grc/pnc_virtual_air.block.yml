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
  var_make: self.${id} = ${id} = pnc.VirtualAir(rate=${rate}, snr_a=${snr_a}, snr_b=${snr_b}, carrier_offset=${carrier_offset}, clock_offset=${clock_offset}, paths=${paths}, drop=${drop}, paced=${paced},
    seed=${seed})

documentation: |-
  Three radios and the space between them, inside this flowgraph: offsets, phase noise, delays,
  multipath, noise and half duplex. SNRs are per data carrier, and offsets are the most that each
  radio draws.

  With the ID air, give air.address to the three Virtual Radio Sources and Sinks. It starts when
  all have joined.

file_format: 1
