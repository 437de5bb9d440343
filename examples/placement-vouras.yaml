# The problem of Vouras et al.: 81 isotropic elements, at one frequency and at broadside.
kind: placement
title: 81 elements at broadside
elements: 81
aperture: {shape: rectangle, width: 16, height: 16}
min_spacing: 0.5
mainlobe_radius: 0.08
