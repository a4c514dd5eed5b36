# A script to record:           python -m train.subset text=FILE minutes=30 language=en
# What a voice needs next:      python -m train.subset text=FILE minutes=10 voice=NAME
# The best part of a corpus:    python -m train.subset voice=B

text: null         # a file of prose, or of one sentence a line; without it, the voice's corpus
encoding: null     # of a text that is not Unicode, such as cp1251; null detects it
minutes: null      # of speech to choose; 30 from a text, voice.share of a corpus
out: null          # outputs/script.txt, numbered if that is taken
overwrite: false   # let out replace a file

cover: simple      # simple or clustered diphones with their prosodic type, or context phones: context
frequency: none    # normal prefers common units, inverse rare ones
wanted: [25, 5, 1] # the worth of a new phone, a new diphone or context, and a new prosodic type
divisor: 2         # each example of a unit divides its worth by this

shortest: 10       # phones in a sentence taken from a text
longest: 150
