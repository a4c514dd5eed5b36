# @package _global_
# "The UPC TTS System Description for the 2008 Blizzard Challenge": its costs are the defaults of config.yaml.
defaults:
  - override /phrasing: ngram
  - override /duration: two_step
  - override /intonation: selection

system: ogmios
selection:
  fixed:
    target: {triphone: 1}
    join: {phone_boundary: 20}  # which all but forces diphones
