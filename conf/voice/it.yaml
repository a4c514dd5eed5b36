# @package _global_
defaults:
  - override /language: it

voice:
  name: it
  source: asterisk-it
