# @package _global_
# Mandarin, from isolated syllables. With a voice.corpus, the default system is used.
defaults:
  - override /system: syllables

language: zh
voice:
  name: C
  source: gcin
