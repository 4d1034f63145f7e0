id: pnc_error_monitor
label: QT GUI Error Monitor
category: '[PNC]/Measurement'
flags: [python]

parameters:
- id: labels
  label: Labels
  dtype: raw
  default: '["A to B", "B to A"]'
- id: modulations
  label: Modulations of a Relay
  dtype: raw
  default: 'None'
  hide: part
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- label: rate
  domain: stream
  dtype: float
  multiplicity: ${ len(labels) }
- label: map
  domain: stream
  dtype: float
  hide: ${ modulations is None }
- label: iterations
  domain: stream
  dtype: float
  hide: ${ modulations is None }
- label: h_a
  domain: stream
  dtype: complex
  hide: ${ modulations is None }
- label: h_b
  domain: stream
  dtype: complex
  hide: ${ modulations is None }

asserts:
- ${ not isinstance(labels, str) and 1 <= len(labels) <= 8 }

templates:
  imports: from gnuradio import pnc
  make: |-
    <% win = 'self._%s_win' % id %>\
    pnc.error_monitor(labels=${labels}, modulations=${modulations})
    ${win} = self.${id}.widget
    ${gui_hint() % win}

documentation: |-
  Shows the outputs of Error-Rate Counters over time on a logarithmic scale, one for each label.
  An input that has had no frame for three seconds says so, and its line stops.

  With Modulations, such as "qpsk-bpsk", it also takes the map and the iterations of a Relay whose
  monitor outputs are on, and the uplink's gains. It then names the map, and draws the fade state on
  the regions of the best one.

file_format: 1
