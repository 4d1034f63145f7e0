id: pnc_analog_relay
label: Analog Relay
category: '[PNC]/Baselines'
flags: [python]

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

outputs:
- label: out
  domain: stream
  dtype: complex
- label: factor
  domain: stream
  dtype: complex

templates:
  imports: from gnuradio import pnc
  make: pnc.analog_relay()

documentation: |-
  The relay of analog network coding. It scales what it hears, noise and all, to unit power and
  sends it on. Each end's Analog Canceller needs the factor that it used.

file_format: 1
