# @package _global_
# The default: a network trained on the corpus predicts every unit's sound, and all weights are tuned through the search.
defaults:
  - override /phrasing: auto
  - override /duration: neural
  - override /intonation: neural
  - override /distance: phonetic

system: hybrid
calibrate: true
intensity: {name: neural}
network:
  enabled: true
units:
  keep_pruned: true
selection:
  candidates: 16
  neighbours: 4
  recorded: 2
  target: [duration, accent, energy, pitch, final_pitch, pitch_slope, pitch_slope_sign, group_position, triphone, word,
           phrase, sentence, diphone, near_phone, far_phone, stress, role, word_edge, tone, misfit, too_short,
           predicted_spectrum, predicted_energy, predicted_pitch, predicted_voicing, pitch_miss]
  join: [splice, phone_boundary, predicted_spread, edge, pitch_step]
  clarity: {contrast: 0.35}
  preselection: {spectrum: 1, energy: 1, pitch: 1, voicing: 1, duration: 1, diphone: 1, near_phone: 1, far_phone: 1,
                 tone: 1}
weights:
  preselection_steps: 60
  tuning_steps: 60
  join_emphasis: 0.15
waveform:
  crossfade: 0.025
  match_window: 0.025
  max_move: 0.010
  shaping: 1.0
  bypass: 0.3
  prosody: corrected
