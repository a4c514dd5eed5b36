# @package _global_
defaults:
  - override /language: es-419

voice:
  name: es
  source: asterisk-es

# These slow, lively prompts are easy to understand and hard to join, so smoothness comes first.
weights:
  join_emphasis: 1.0
waveform:
  shaping: 0
