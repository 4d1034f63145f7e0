id: pnc_analog_canceller
label: Analog Canceller
category: '[PNC]/Baselines'
flags: [python]

inputs:
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex
- label: factor
  domain: stream
  dtype: complex
- label: h_own
  domain: stream
  dtype: complex
- label: h_other
  domain: stream
  dtype: complex
- label: own
  domain: stream
  dtype: complex

outputs:
- label: y
  domain: stream
  dtype: complex
- label: h
  domain: stream
  dtype: complex

templates:
  imports: from gnuradio import pnc
  make: pnc.analog_canceller()

documentation: |-
  An end of analog network coding. From y and h of the relay's signal, the relay's factor, both
  gains to the relay and the symbols that this end has sent, it makes y and h of the other end's
  signal alone, for a Soft Demapper with Noise Variance 1.

file_format: 1
