name: A
source: asterisk-en
