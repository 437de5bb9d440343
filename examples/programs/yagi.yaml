# clusteropt run yagi.yaml --program 'nec=python3 yagi.py'
# Our own model has no wires that are not driven, so nec2c judges each design.
kind: placement
title: A Yagi of seven wires
elements: 7
aperture: {shape: line, length: 2}
fixed: [-0.75]              # the driver
min_spacing: 0.1
objective:
  program: nec
  evaluations: 1000
  timeout: 30s
  parameters: {driver: 0.47, reflector: 0.495, director: 0.43, radius: 0.003, front_to_back: 15}
