id: pnc_hardware_source
label: Real Radio Source
category: '[PNC]/Radio'
flags: [python, throttle]

parameters:
- id: hardware
  label: Real Radio
  dtype: raw
  default: 'hardware'
  hide: part

outputs:
- label: rx
  domain: stream
  dtype: complex

templates:
  imports: from gnuradio import pnc
  make: pnc.hardware_source(${hardware})

documentation: |-
  What a Real Radio receives. This is GNU Radio's own UHD or Soapy source, set up and checked by
  the Real Radio whose ID you give.

file_format: 1
