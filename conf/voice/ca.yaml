# @package _global_
defaults:
  - override /language: ca

voice:
  name: ca
  source: tuxpaint-ca
