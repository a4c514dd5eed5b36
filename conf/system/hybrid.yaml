# @package _global_
# The default: a network trained on the corpus predicts every unit's sound, and all weights are tuned through the search.
defaults:
  - override /duration: neural
  - override /intonation: neural

system: hybrid
intensity: {name: neural}
network:
  enabled: true
selection:
  candidates: 20
  neighbours: 5
  target: [duration, accent, energy, pitch, final_pitch, pitch_slope, pitch_slope_sign, group_position, triphone, word,
           diphone, near_phone, far_phone, stress, role, word_edge, tone, misfit, too_short,
           predicted_spectrum, predicted_energy, predicted_pitch, predicted_voicing]
  join: [splice, phone_boundary, predicted_spread, edge, pitch_step]
  fixed:  # being understood matters more than acoustic distance shows
    target: {diphone: 6, near_phone: 8, predicted_spectrum: 9, too_short: 4.5, misfit: 2, stress: 0.7, role: 0.8,
             word_edge: 0.8, tone: 3}
    join: {phone_boundary: 14, splice: 6, pitch_step: 9}
  clarity: {lengthen: 0.2, contrast: 0.35}
  preselection: {spectrum: 10, energy: 1, pitch: 1, voicing: 0.3, duration: 1.5, diphone: 3, near_phone: 1, far_phone: 0.3,
                 tone: 2}
weights:
  tuning_steps: 60
  join_emphasis: 0.3
waveform:
  crossfade: 0.025
  match_window: 0.025
  max_move: 0.010
  shaping: 1.0
  bypass: 0.3
