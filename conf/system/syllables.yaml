# @package _global_
# For a corpus of isolated syllables, each recorded once. It has no sentences for a network to learn from, and no second
# take to fit weights on. So the costs ask only for the right phones and tone in as few pieces as possible.
system: syllables
prosody_share: 1.0
units:
  prune: 0
selection:
  candidates: 64
  neighbours: 16
  target: [tone, diphone, triphone, pitch]
  join: [pitch, splice]
  # Nearness of phones would prefer any sound to the silence that really borders a syllable.
  preselection: {spectrum: 0, energy: 0, pitch: 3, voicing: 0, duration: 0, diphone: 12, near_phone: 0, far_phone: 0.5}
weights:
  steps: 0
