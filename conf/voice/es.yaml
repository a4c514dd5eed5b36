# @package _global_
defaults:
  - override /language: es-419

voice:
  name: es
  source: asterisk-es
