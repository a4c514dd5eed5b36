# @package _global_
# "MARY TTS participation in the Blizzard Challenge 2007"
defaults:
  - override /duration: tree
  - override /intonation: tree

system: mary
units:
  prune: 0.01
  clusters: {enabled: true, leaf_size: 40, by: [spectrum, pitch, duration], frames: 6, outliers: 0.01}
selection:
  sigmoid: false
  target: [duration, pitch, accent, group_position, word_edge, role, near_phone, far_phone, diphone, cluster]
  join: [spectrum, pitch, phone_boundary]
  constraints: [phone_boundary]  # half-phones only where the diphone is missing
  preselection: {diphone: 40, cluster: 10}
waveform:
  max_shift: 0
  crossfade_periods: 1
