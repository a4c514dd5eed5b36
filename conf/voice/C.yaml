# @package _global_
# Mandarin, from isolated syllables; or from sentences, with voice.corpus.
defaults:
  - override /language: zh

voice:
  name: C
  source: gcin
