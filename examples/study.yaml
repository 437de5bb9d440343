# What do more elements, or a larger panel, buy? A study runs every combination and draws the trade-off.
kind: placement
title: Elements against aperture
aperture: {shape: circle, radius: 2.5}
mainlobe_radius: 0.3
scan: 20
starts: 40
vary:
  elements: [16, 24, 32, 40]
  aperture.radius: [2, 2.5]
