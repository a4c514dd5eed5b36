# As in Ogmios 2007, which times syllables in every language.
defaults: [two_step, _self_]

unit: syllable
