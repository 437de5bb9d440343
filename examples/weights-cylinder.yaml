# Weights for a third of a cylinder, whose elements face outwards. Sidelobes count over the whole sphere.
kind: weights
title: A sector of a cylinder
array:
  cylinder: {radius: 3, columns: 12, rows: 8, spacing: 0.5, arc: 120}   # or a file with x, y, z, nx, ny and nz
element: {cosine: 1}
steer: {azimuth: 20, elevation: -5}
mainlobe_angle: [17, 22]   # across and upwards
