# @package weights.distance
# The papers' distance: MFCC, F0 and energy. Each number is dB of spectral distance for one unit of its measure.
energy: 0.5
pitch: 0.9
voicing: 4.0
duration: 3.0
join_pitch: 2.0
phone: 0
neighbour: 0
tone: 0
movement: 0
shortfall: 0
join_movement: 0
pitch_miss: 0
