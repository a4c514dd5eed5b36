# A third of A's recordings, chosen for coverage.
name: B
source: asterisk-en
share: 0.3333
