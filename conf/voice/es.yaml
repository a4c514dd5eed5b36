# @package _global_
defaults:
  - override /language: es-419

voice:
  name: es
  source: asterisk-es

selection:  # these prompts are slow and clear already, but uneven
  clarity: {lengthen: 0, contrast: 0}
  fixed:
    join: {pitch_step: 5, edge: 1}
