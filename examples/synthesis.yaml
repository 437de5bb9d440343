# How few elements match the pattern of a 16x16 Dolph-Chebyshev array? Yang et al. use 160 for these goals.
kind: synthesis
title: A Dolph-Chebyshev pattern with fewer elements
reference: {grid: [16, 16], spacing: 0.5, taper: {name: chebyshev, sidelobes: -30}}
# reference: {file: my-array.csv}   # or your own array, with complex weights if it is steered or shaped
min_spacing: 0.5

max_nmse: 7.9e-3
max_sidelobe: -29.91
# elements: 160   # in place of the goals: the best match with this many
# method: laomp   # or omp, the paper's
