id: pnc_routing_relay
label: Routing Relay
category: '[PNC]/Baselines'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: 'code'
  hide: part
- id: network_coding
  label: Network Coding
  dtype: bool
  default: 'False'
- id: iterations
  label: Max Iterations
  dtype: int
  default: '20'
  hide: part

inputs:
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

outputs:
- label: out
  domain: stream
  dtype: complex
- label: to A
  domain: stream
  dtype: complex
  hide: ${ network_coding }

asserts:
- ${ isinstance(code, pnc.Code) }
- ${ 1 <= iterations <= 10000 }

templates:
  imports: from gnuradio import pnc
  make: pnc.routing_relay(code=${code}, network_coding=${network_coding}, iterations=${iterations})
  callbacks:
  - set_iterations(${iterations})

documentation: |-
  A relay for two BPSK ends that send in turns, each through a Superposition Channel with one
  source. It decodes both and encodes them again: out is for B and the other output for A, which
  makes four slots. With Network Coding, out is their XOR for both, which makes three.

file_format: 1
