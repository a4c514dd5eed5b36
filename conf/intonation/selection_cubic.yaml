# As in Ogmios 2007, whose contours are of the third order.
defaults: [selection, _self_]

order: 3
