# Which sites of a fixed lattice are on? Here 200 of a round half-wave array's sites, with equal weights.
kind: thinning
title: Thinned X-band disc
frequency: 10 GHz
sites: {grid: [24, 24], spacing: 15 mm}   # or add lattice: triangular, or give positions, or a file
aperture: {shape: circle, radius: 175 mm} # sites outside it stay off
elements: 200                             # or max_sidelobe: -25 for the fewest that meet it
mainlobe_radius: 0.14                     # where sidelobes begin, in sine space
# keep_out: [{shape: circle, radius: 20 mm, centre: [60 mm, 0]}]
# scan: 30
