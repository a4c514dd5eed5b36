# @package _global_
defaults:
  - override /language: ru

voice:
  name: ru
  source: asterisk-ru
