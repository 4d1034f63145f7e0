id: pnc_relay_node
label: Relay
category: '[PNC]/Nodes'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
  hide: part
- id: modulation_a
  label: Modulation of A
  dtype: raw
  default: '"qpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: modulation_b
  label: Modulation of B
  dtype: raw
  default: '"bpsk"'
  options: ['"bpsk"', '"qpsk"', '"8psk"', '"16qam"']
  option_labels: [BPSK, QPSK, 8PSK, 16QAM]
- id: mapping
  label: Network Map
  dtype: raw
  default: '"adaptive"'
  options: ['"adaptive"', '"distance"', '"xor"', '"c1"', '"c2"', '"c3"']
  option_labels: [Adaptive (posteriors), Distance rule, XOR, c1, c2, c3]
- id: decoder
  label: Decoder
  dtype: raw
  default: '"full"'
  options: ['"full"', '"full-xor"', '"separate"', '"separate-two-state"', '"separate-four-state"', '"joint-four-state"', '"three-state"', '"cancel-a"', '"cancel-b"']
  option_labels:
  - Full state (CoHePNC)
  - Full state, XOR
  - Every codeword apart
  - Two states per stream (CNC2, S-JCNC)
  - Four states per stream
  - Joint, folded to the map
  - Three states (ACNC, G-JCNC)
  - Cancel A first (CNC1)
  - Cancel B first (CNC1)
- id: iterations
  label: Max Iterations
  dtype: int
  default: '20'
  hide: part
- id: schedule
  label: Schedule
  dtype: enum
  default: '"sweep"'
  options: ['"sweep"', '"flooding"']
  option_labels: [Sweep (layered), Flooding (as in the papers)]
  hide: part
- id: noise_var
  label: Noise Variance
  dtype: real
  default: '1.0'
  hide: part
- id: threads
  label: Threads
  dtype: int
  default: '1'
  hide: part
- id: monitor
  label: Monitor Outputs
  dtype: enum
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
  hide: ${ 'part' if antennas == 1 else 'none' }
- id: new_interleaver
  label: New Interleaver a Frame
  dtype: bool
  default: 'False'
  hide: part
- id: early_stop
  label: Early Stop
  dtype: bool
  default: 'True'
  hide: part
- id: arithmetic
  label: Arithmetic
  dtype: enum
  default: '"float"'
  options: ['"float"', '"fast"']
  option_labels: [Floating point, Fast (8 bits)]
  hide: part
- id: length_key
  label: Length Tag Key
  dtype: string
  default: packet_len
  hide: part

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h_a
  domain: stream
  dtype: complex
- label: h_b
  domain: stream
  dtype: complex
- label: y2
  domain: stream
  dtype: complex
  hide: ${ antennas < 2 }
- label: h_a2
  domain: stream
  dtype: complex
  hide: ${ antennas < 2 }
- label: h_b2
  domain: stream
  dtype: complex
  hide: ${ antennas < 2 }
- label: y3
  domain: stream
  dtype: complex
  hide: ${ antennas < 3 }
- label: h_a3
  domain: stream
  dtype: complex
  hide: ${ antennas < 3 }
- label: h_b3
  domain: stream
  dtype: complex
  hide: ${ antennas < 3 }
- label: y4
  domain: stream
  dtype: complex
  hide: ${ antennas < 4 }
- label: h_a4
  domain: stream
  dtype: complex
  hide: ${ antennas < 4 }
- label: h_b4
  domain: stream
  dtype: complex
  hide: ${ antennas < 4 }

outputs:
- label: out
  domain: stream
  dtype: complex
- label: bits
  domain: stream
  dtype: byte
  hide: ${ monitor == 'False' }
- label: map
  domain: stream
  dtype: float
  hide: ${ monitor == 'False' }
- label: iter
  domain: stream
  dtype: float
  hide: ${ monitor == 'False' }

asserts:
- ${ isinstance(code, pnc.Code) }
- ${ pnc.bits_per_symbol(modulation_a) + pnc.bits_per_symbol(modulation_b) <= 6 }
- ${ 1 <= iterations <= 10000 }
- ${ noise_var > 0 }
- ${ 1 <= threads <= 64 }
- ${ 1 <= antennas <= 4 }
- ${ isinstance(code, pnc.RaCode) or not new_interleaver }
- ${ mapping != 'distance' or antennas == 1 }

templates:
  imports: from gnuradio import pnc
  make: |-
    pnc.relay_node(
        code=${code},
        modulations=(${modulation_a}, ${modulation_b}),
        mapping=${mapping},
        decoder=${decoder},
        iterations=${iterations},
        schedule=${schedule},
        noise_var=${noise_var},
        threads=${threads},
        monitor=${monitor},
        antennas=${antennas},
        new_interleaver=${new_interleaver},
        early_stop=${early_stop},
        arithmetic=${arithmetic},
        length_key=${length_key})
  callbacks:
  - set_mapping(${mapping})
  - set_iterations(${iterations})
  - set_noise_var(${noise_var})

documentation: |-
  The relay: Relay Decoder and Broadcast Mapper. Monitor Outputs adds the decoder's bits, and the
  map's number and the iterations as one float a frame; all must then be connected.

  Network Map: Adaptive takes the map whose posteriors promise the fewest errors, and Distance
  rule is that of Zhang and Cai. For QPSK-BPSK, c1 is (a1, a2^b), c2 is (a1^b, a2) and c3, XOR, is
  (a1^b, a2^b).

  Only the full-state Decoder can choose a map; the others use XOR unless one is named. Three
  states need BPSK at both ends.

  Each of up to four Antennas has its own y, h_a and h_b. A New Interleaver for each frame needs an
  RA code, and the same setting in both Sources.

  The Fast Arithmetic is about twice as quick and loses about 0.1 dB. It takes up to 8 states
  with an RA code and up to 16 with a quasi-cyclic one, on the Sweep schedule.

  A change while the flowgraph runs has no effect on Threads or Antennas.

file_format: 1
