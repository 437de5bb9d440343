# How do 16 switched antennas divide into two arrays that both have low sidelobes? From Wang, Greco and Gini.
kind: split
title: 16 switched antennas in two arrays
array:
  antennas: 16
  spacing: 0.25    # wavelengths
  group_size: 2    # neighbours that share one front end; also the number of arrays
sidelobes_beyond: 12   # degrees from the target

# target: 20           # the look direction
# method: exhaustive   # or dcsa, the paper's
