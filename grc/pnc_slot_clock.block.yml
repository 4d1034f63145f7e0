id: pnc_slot_clock
label: Slot Clock
category: '[PNC]/Radio'
flags: [python, show_id]

parameters:
- id: role
  label: Node
  dtype: string
  default: a
  options: [a, b, relay]
  option_labels: [End A, End B, Relay]
- id: uplink_length
  label: Uplink Length
  dtype: int
  default: code.n
- id: downlink_length
  label: Downlink Length
  dtype: int
  default: pnc.Broadcast(code).length
- id: timing
  label: Timing
  dtype: string
  default: auto
  options: [auto, timed, stream]
  option_labels: [As the radio needs, Timed bursts (USRP), Gapless stream (Soapy)]
- id: rate
  label: Sample Rate
  dtype: real
  default: 1e6
- id: lead
  label: Lead (s)
  dtype: real
  default: '0.02'
  hide: part
- id: guard
  label: Guard (s)
  dtype: real
  default: 2e-4
  hide: part
- id: carriers
  label: Carriers
  dtype: int
  default: '64'
  options: ['64', '128', '256']
  hide: part
- id: prefix
  label: Cyclic Prefix
  dtype: int
  default: '16'
  hide: part
- id: max_offset
  label: Max Carrier Offset (Hz)
  dtype: raw
  default: 'None'
  hide: part
- id: real_time
  label: Watch the Wall Clock
  dtype: raw
  default: 'None'
  options: ['None', 'True', 'False']
  option_labels: [If the source tags rx_rate, 'Yes', 'No']
  hide: part

value: ${ pnc.SlotClock(role, uplink_length, downlink_length, timing, real_time, rate=rate, lead=lead, guard=guard, carriers=carriers, prefix=prefix, max_offset=max_offset) }

asserts:
- ${ role in ('a', 'b', 'relay') }
- ${ timing in ('auto', 'timed', 'stream') }
- ${ 1 <= uplink_length <= 2**20 }
- ${ 1 <= downlink_length <= 2**20 }
- ${ 8 <= prefix <= carriers // 2 }

templates:
  imports: from gnuradio import pnc
  var_make: |-
    self.${id} = ${id} = pnc.SlotClock(
        role=${role}, uplink_length=${uplink_length}, downlink_length=${downlink_length},
        timing=${timing}, real_time=${real_time}, rate=${rate}, lead=${lead}, guard=${guard},
        carriers=${carriers}, prefix=${prefix}, max_offset=${max_offset})

documentation: |-
  One node's place in the cycle. Give its ID to one Slot Transmitter and one Slot Receiver. Each
  node has a clock of its own, and all three need the same lengths, rate, guard, carriers and prefix.

  In each cycle both ends send Uplink Length symbols at once, and the relay broadcasts Downlink
  Length. For a coded scheme these are code.n and pnc.Broadcast(code, modulations).length, and for
  H-PNC link.n and link.length. The Timing follows from a real radio's sink; on a virtual radio it
  must be the radio's.

  A change while the flowgraph runs has no effect on Uplink Length, Downlink Length, Sample Rate,
  Lead (s), Guard (s), Carriers, Cyclic Prefix or Max Carrier Offset (Hz).

file_format: 1
