# @package _global_
defaults:
  - override /language: fr

voice:
  name: fr
  source: asterisk-fr
