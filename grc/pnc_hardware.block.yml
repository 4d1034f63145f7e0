id: pnc_hardware
label: Real Radio
category: '[PNC]/Radio'
flags: [python, show_id]

parameters:
- id: radio
  label: Driver
  dtype: string
  default: 'soapy'
  options: [soapy, uhd]
  option_labels: [Soapy (gapless stream), UHD (timed bursts)]
- id: device
  label: Device
  dtype: string
  default: 'driver=plutosdr'
- id: rate
  label: Sample Rate
  dtype: real
  default: 'profile.rate'
- id: frequency
  label: Carrier (Hz)
  dtype: real
  default: '0'
- id: tx_gain
  label: TX Gain (dB)
  dtype: real
  default: '0'
- id: rx_gain
  label: RX Gain (dB)
  dtype: real
  default: '20'
- id: tx_antenna
  label: TX Antenna
  dtype: string
  hide: part
- id: rx_antenna
  label: RX Antenna
  dtype: string
  hide: part
- id: bandwidth
  label: Bandwidth (Hz)
  dtype: raw
  default: 'None'
  hide: part
- id: channel
  label: Channel
  dtype: int
  default: '0'
  hide: part
- id: subdevice
  label: Subdevice
  dtype: string
  hide: part
- id: clock_source
  label: Clock Source
  dtype: string
  hide: part
- id: stream_args
  label: Stream Arguments
  dtype: string
  hide: part
- id: ppm
  label: Crystal Error (ppm)
  dtype: real
  default: '0'
  hide: part
- id: lo_offset
  label: LO Offset (Hz)
  dtype: real
  default: '0'
  hide: part

value: '${ type(''Hardware'', (), {''timing'': ''timed'' if radio == ''uhd'' else ''stream''}) }'

asserts:
- ${ radio in ('soapy', 'uhd') }
- ${ rate > 0 }
- ${ channel >= 0 }

templates:
  imports: from gnuradio import pnc
  var_make: |-
    self.${id} = ${id} = pnc.Hardware(
        ${rate}, radio=${radio}, device=${device}, frequency=${frequency} or None,
        tx_gain=${tx_gain}, rx_gain=${rx_gain}, tx_antenna=${tx_antenna}, rx_antenna=${rx_antenna},
        bandwidth=${bandwidth}, channel=${channel}, subdevice=${subdevice},
        clock_source=${clock_source}, stream_args=${stream_args}, ppm=${ppm}, lo_offset=${lo_offset})
  callbacks:
  - 'self.${id}.follow(**{"frequency": ${frequency}})'
  - 'self.${id}.follow(**{"ppm": ${ppm}})'
  - 'self.${id}.follow(**{"tx_gain": ${tx_gain}})'
  - 'self.${id}.follow(**{"rx_gain": ${rx_gain}})'
  - 'self.${id}.follow(**{"bandwidth": ${bandwidth}})'

documentation: |-
  A USRP or a Soapy device, for a Real Radio Source and a Real Radio Sink. Every setting is checked
  against the device's range and read back before anything is transmitted.

  It does not start while the carrier is 0. Empty antennas and a bandwidth of None are chosen to
  suit the carrier and the rate. The carrier, the gains, the bandwidth and the crystal error may
  follow sliders. A value that the radio cannot take is then logged and left out.

  A change while the flowgraph runs has no effect on Sample Rate, Channel or LO Offset (Hz).

file_format: 1
