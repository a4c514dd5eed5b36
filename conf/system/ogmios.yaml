# @package _global_
# "The UPC TTS System Description for the 2008 Blizzard Challenge": its costs are the defaults of config.yaml.
defaults:
  - override /phrasing: ngram
  - override /duration: two_step
  - override /intonation: selection

system: ogmios
selection:
  constraints: [phone_boundary]  # it forces diphones
