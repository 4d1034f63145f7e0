title: gr-pnc
brief: Physical-layer network coding for GNU Radio
tags: [sdr, network coding, relay, ldpc, ofdm]
author: [The gr-pnc contributors]
copyright_owner: [The gr-pnc contributors]
license: GPL-3.0-or-later
gr_supported_version: ["3.10"]
description: >-
  Two ends transmit at once, and a relay decodes a network-coded word straight from the sum. Blocks,
  a NumPy API and a simulator for CoHePNC, ACNC, G-JCNC, H-PNC and UDC-based PNC, with an OFDM link
  for radios.
file_format: 1
