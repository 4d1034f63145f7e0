id: pnc_slot_receiver
label: Slot Receiver
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: clock
  label: Slot Clock
  dtype: raw
  default: clock
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: rx
  domain: stream
  dtype: complex
- id: async_msgs
  domain: message
  optional: true

outputs:
- label: y
  domain: stream
  dtype: complex
- label: h or h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex
  hide: ${ clock.role != 'relay' }
- id: status
  domain: message
  optional: true
- id: progress
  domain: message
  optional: true

asserts:
- ${ isinstance(clock, pnc.SlotClock) }

templates:
  imports: from gnuradio import pnc
  make: pnc.slot_receiver(${clock}, length_key=${length_key})

documentation: |-
  Takes a radio's source to y and h at an end, and to y, h_a and h_b at the relay, for blocks with
  Noise Variance 1. It keeps the cycle, and estimates the gains and the noise.

  An end gets one frame for each that it sent, in order, and a lost one as erasures. Frames are
  tagged pnc_frame_a, pnc_frame_b and pnc_frame_relay with the numbers of the parts that they hold,
  which a Test Pattern Counter reads, and with the SNRs.

  Connect "progress" to a Virtual Radio Sink, and a USRP's "async_msgs" to count late bursts.
  "status" gives a dictionary once a second.

file_format: 1
