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
  target: [duration, accent, energy, pitch, final_pitch, pitch_slope, pitch_slope_sign, group_position, triphone, word,
           diphone, near_phone, far_phone, tone, misfit,
           predicted_spectrum, predicted_energy, predicted_pitch, predicted_voicing, predicted_duration]
  join: [energy, pitch, final_pitch, spectrum, voicing, phone_boundary, splice, predicted_edge]
  preselection: {spectrum: 6, energy: 1, pitch: 1.5, voicing: 0.3, duration: 1, diphone: 2, near_phone: 1, far_phone: 0.3}
weights:
  tuning_steps: 80
