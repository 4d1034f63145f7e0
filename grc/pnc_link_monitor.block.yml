id: pnc_link_monitor
label: QT GUI Link Monitor
category: '[PNC]/Radio'
flags: [python]

parameters:
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- id: frames
  domain: message
  optional: true
- id: status
  domain: message
  optional: true

templates:
  imports: from gnuradio import pnc
  make: |-
    <% win = 'self._%s_win' % id %>\
    pnc.link_monitor()
    ${win} = self.${id}.widget
    ${gui_hint() % win}

documentation: |-
  Shows a running link: SNRs, rungs, goodput and frame errors over time, the map, warnings, and the
  fade state on the regions of the best map.

  Turn on the Probe Ports of a Radio Node, and connect its "frames" and "status". Several nodes may
  share one monitor. Goodput comes from the status of the ends, and fade states from the relay's
  frames in which both ends sent at once.

file_format: 1
