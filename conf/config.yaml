# docs/configuration.md explains every key. The chosen system's file overrides these values.
defaults:
  - _self_
  - language: en
  - phrasing: punctuation
  - duration: tree
  - intonation: tree
  - distance: plain
  - system: hybrid
  - voice: A
  - evaluate: default
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
device: auto
held_out: 0.05      # share of the sentences kept from every model, to validate on
prosody_share: 0.85 # share of the sentences, best aligned first, that prosody models learn from
intensity: {name: tree}
calibrate: false    # adjust the selection until the speech has the speaker's pace and pitch range

voice:
  name: null
  corpus: null      # a folder of recordings and transcripts
  speaker: null     # whose recordings to use, where the transcripts name several speakers
  encoding: null    # of transcripts and a lexicon that are not Unicode, such as cp1251; null detects it
  transcribe: false # have a recogniser write the transcripts of recordings that have no text
  recogniser: null  # a faster-whisper model's name or folder; null is the packaged Whisper base
  source: null      # recordings to fetch when there is no corpus
  also: {}          # more recordings of the same speaker, as language: source or folder
  sample_rate: null # that of the recordings
  lexicon: null     # a file of pronunciations that override the dictionary
  labels: null      # a folder of phone labels to use in place of the aligner
  share: 1.0        # of the corpus, chosen for coverage
  other_voices: drop  # or keep the recordings that seem to be another person's
  denoise: 12       # dB by which the background of a noisy corpus is turned down; 0 leaves it

units:
  parts: 2     # units in a phone
  prune: 0.1   # share of the units, worst aligned first, that is dropped
  keep_pruned: false  # pruned units stay as parts of recorded words, though preselection does not search them
  index: 1024  # most units of one type that preselection searches
  one_of_each: false  # keep one instance of each diphone, and only its audio
  clusters:    # a context tree for each unit type
    enabled: false
    leaf_size: 40
    by: [spectrum]         # what the units of a leaf should share: spectrum, energy, pitch, voicing, duration
    frames: 0              # compare units at so many frames, scaled in time; 0 is their start, mean and end
    phonetic_only: false   # ask only about the neighbouring phones
    outliers: 0            # share of the units, furthest from their leaf's sound or energy, that is pruned first
    join_variances: false  # learn the variances of the mahalanobis join sub-cost

network:
  enabled: false
  width: 96
  epochs: 32
  most_steps: 1500
  dropout: 0.2
  clear_emphasis: 0.5  # how much more a clearly said unit teaches than a slurred one

selection:
  candidates: 24
  neighbours: 6  # candidates on each side that may give way to recorded neighbours; under half of them do
  recorded: 0    # candidates that may give way to recordings of the same sentence, phrase or word
  alternates: 0  # further candidates from the speaker's recordings of the same word, however pronounced
  beam: null     # drop paths that fall this far behind
  sigmoid: true  # or linear distances
  target: [duration, accent, energy, pitch, final_pitch, pitch_slope, pitch_slope_sign, group_position, triphone, word]
  join: [energy, pitch, final_pitch, spectrum, voicing, phone_boundary]
  fixed: {target: {}, join: {}}  # added to the learned weights, by name
  constraints: []  # sub-costs that a path incurs only where it has no other way
  clarity: {lengthen: 0, contrast: 0}  # aim at units longer (in log duration) and more distinct than predicted
  preselection: {spectrum: 0, energy: 1, pitch: 2, voicing: 0, duration: 1, diphone: 6, near_phone: 2, far_phone: 1,
                 tone: 6, cluster: 0}

weights:
  steps: 300       # of the regression; 0 leaves the weights uniform
  preselection_steps: 0  # 0 keeps selection.preselection as it is given
  tuning_steps: 0  # through the soft-min search, which also learns the balance of target and join costs
  join_emphasis: 1.0  # how much a join's acoustic distance counts beside a unit's

waveform:
  crossfade: 0.010     # seconds
  max_shift: 0.004     # how far a join may move to match the waveforms
  max_move: 0          # how far both sides may move together, to a better place for the join
  match_window: 0.020
  levelling: 0         # spread a step in level at a join over this long
  crossfade_periods: null  # fade over this many pitch periods instead, where that is shorter
  shaping: 0           # share of the way to the targets' spectra that spliced speech is filtered
  shaping_tilt: 0      # how far that also changes the spectrum's overall slope
  prosody: recorded    # or corrected, predicted, smoothed or linear
  pitch_tolerance: 3.0     # semitones by which a unit may miss its target and stay uncorrected
  duration_tolerance: 2.0  # the same for a phone's duration, as a factor
  smoothing: 0.04      # time constant of smoothed pitch
  bypass: 0.15         # smoothing and shaping leave alone what is further than this from a splice
  gain_control: false

hydra:
  output_subdir: null
  run:
    dir: .
