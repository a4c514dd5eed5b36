# @package weights.distance
# The plain distance, and what tells one phone from another.
energy: 0.5
pitch: 0.9
voicing: 4.0
duration: 3.0
join_pitch: 26.0
phone: 5.0
neighbour: 3.0
tone: 1.0
movement: 1.5
shortfall: 7.0
join_movement: 0.7
pitch_miss: 2.5
