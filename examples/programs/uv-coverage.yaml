# clusteropt run uv-coverage.yaml --program 'uv=python3 uv_coverage.py'
kind: placement
title: Eight dishes that fill the uv plane in a night
frequency: 1420 MHz
elements: 8
aperture: {shape: circle, radius: 30 m}
keep_out:
  - {shape: rectangle, width: 12 m, height: 8 m, centre: [10 m, -5 m]}    # the control building
min_spacing: 4 m
field_of_view: 3            # a dish's own beam, within which our figures look for sidelobes
objective:
  program: uv
  evaluations: 2000
  parameters: {latitude: 52, declination: 60, hours: 8, longest_baseline_m: 60, cells: 16}
