# @package _global_
# "The UPC TTS System Description for the 2007 Blizzard Challenge": its costs are the defaults of config.yaml.
defaults:
  - override /phrasing: transducer
  - override /duration: two_step_syllable
  - override /intonation: selection_cubic

system: ogmios07
selection:
  constraints: [phone_boundary]  # it forces diphones
