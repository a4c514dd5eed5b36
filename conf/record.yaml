# Record your voice in the browser, and build it. The same command resumes.
#
#   python -m train.record voice=custom voice.name=mine voice.corpus=FOLDER language=en
#
# voice.name is mine unless given, and voice.corpus is recordings/NAME. Other settings go to train.build.

script: null    # a file of sentences to read in its order: `name|sentence` lines, or one sentence a line
text: null      # any text, from which the sentences that cover most sounds are chosen
minutes: null   # of speech to choose from that text; 30 unless given
encoding: null  # of a script or text that is not Unicode, such as cp1251; null detects it
port: 59126     # on 127.0.0.1; 0 takes a free one
browser: true   # open the page, if the command runs in a terminal on a desktop
