id: pnc_slot_transmitter
label: Slot Transmitter
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: clock
  label: Slot Clock
  dtype: raw
  default: clock

inputs:
- label: symbols
  domain: stream
  dtype: complex

outputs:
- label: tx
  domain: stream
  dtype: complex

asserts:
- ${ isinstance(clock, pnc.SlotClock) }

templates:
  imports: from gnuradio import pnc
  make: pnc.slot_transmitter(${clock})

documentation: |-
  Takes a mapper's symbols, of about unit power, to a radio's sink: one frame in each cycle, as an
  OFDM burst. With a Slot Receiver on the same Slot Clock it stands where a channel block stood.

  An end numbers its frames from 0, and holds them back until the relay has heard both ends. At the
  relay, the chain must give one frame for each that it got, in order. A chain that is slow or
  stalls loses frames, and the cycle goes on.

file_format: 1
