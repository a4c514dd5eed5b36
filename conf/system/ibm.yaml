# @package _global_
# "The 2006 TC-STAR Evaluation of the IBM Text-to-Speech Synthesis System"
defaults:
  - override /duration: tree
  - override /intonation: tree

system: ibm
units:
  parts: 3
  prune: 0
  clusters: {enabled: true, leaf_size: 25, by: [spectrum], phonetic_only: true, join_variances: true}
selection:
  sigmoid: false
  alternates: 4
  beam: 30
  target: [duration, pitch_ratio, cluster]
  join: [mahalanobis, pitch]
  constraints: [cluster]  # the tree decides which units may stand for a target
  preselection: {energy: 0, cluster: 40}
waveform:
  prosody: smoothed
  gain_control: true
