# Straight lines between inflection points, each [place, height].
# Place: 0 the start, 1 the start of the first accented vowel, 2 the middle of the last, 3 the end.
# Height: standard deviations of the speaker's pitch above its median.
name: rules
adapt: true  # move the heights towards the speaker's, and learn the tones of a tone language
patterns:
  declarative: [[0, 0.2], [1, 0.6], [1.2, 0.6], [1.8, -0.3], [2, -0.7], [3, -1.5]]
  question: [[0, 0.3], [1, 0.8], [1.2, 0.8], [1.8, -0.2], [2, 0], [3, 2.0]]
  exclamation: [[0, 0.6], [1, 1.3], [1.8, 0.5], [2, 0.9], [3, -1.5]]
  open: [[0, 0.2], [1, 0.6], [1.2, 0.6], [1.8, -0.1], [2, -0.2], [3, 0.3]]
  accent: [[0, -0.2], [1, 0], [2, 0.3], [2.5, 0.1], [3, -0.2]]  # added over each accent group
