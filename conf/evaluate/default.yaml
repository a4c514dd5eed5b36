sentences: 200     # most held-out sentences to measure
recognise: auto    # word errors: true, false, or auto to count them when the extra `eval` is installed
recogniser: null   # a faster-whisper model's name or folder, in place of the packaged Whisper base
unpredictable: 50  # semantically unpredictable sentences to generate for the recogniser
mos: auto          # predicted MOS: true, false or auto
recordings: true   # give the speaker's own recordings to the recogniser and the MOS model too
output: null       # the JSON report; by default in the run's folder under outputs/
