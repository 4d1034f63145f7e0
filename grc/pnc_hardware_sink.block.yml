id: pnc_hardware_sink
label: Real Radio Sink
category: '[PNC]/Radio'
flags: [python, throttle]

parameters:
- id: hardware
  label: Real Radio
  dtype: raw
  default: 'hardware'
  hide: part

inputs:
- label: tx
  domain: stream
  dtype: complex

outputs:
- id: async_msgs
  domain: message
  optional: true

templates:
  imports: from gnuradio import pnc
  make: pnc.hardware_sink(${hardware})

documentation: |-
  What a Real Radio transmits. This is GNU Radio's own UHD or Soapy sink, set up and checked by
  the Real Radio whose ID you give.

  Connect "async_msgs" to the Radio Node or the Slot Receiver, to count late bursts. Only a USRP
  reports there.

file_format: 1
