# @package _global_
# Mandarin, from isolated syllables. For a voice.corpus of sentences, system=hybrid is better.
defaults:
  - override /system: syllables

language: zh
voice:
  name: C
  source: gcin
