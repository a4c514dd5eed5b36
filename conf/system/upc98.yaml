# @package _global_
# "The UPC Text-to-Speech System for Spanish and Catalan" (1998)
defaults:
  - override /duration: sum_of_products
  - override /intonation: rules

system: upc98
units:
  one_of_each: true
selection:  # the search only finds the longer units, and the halves for a missing diphone
  candidates: 8
  neighbours: 2
  target: [diphone, near_phone]
  join: [phone_boundary, splice]
  preselection: {energy: 0, pitch: 0, duration: 0, far_phone: 0.25}
weights:
  steps: 0
waveform:
  prosody: predicted
  crossfade: 0.008
  match_window: 0.008
