# Where do 64 elements go on a 28 GHz panel, for the lowest sidelobes over its band and its scan?
# Only kind, elements and aperture are needed. A bare length is in wavelengths.
kind: placement
title: 28 GHz panel
elements: 64
frequency: 28 GHz
aperture: {shape: rectangle, width: 96 mm, height: 96 mm}   # or circle (radius), line (length), polygon (vertices)
keep_out:
  - {shape: circle, radius: 8.5 mm, centre: [0, 0]}          # the mounting boss
min_spacing: 5.9 mm

# The sidelobe level holds for all of this at once.
band: [26.5 GHz, 29.5 GHz]
scan: {azimuth: 50, elevation: 20}   # or a cone, as in scan: 30
element: {cosine: 1}                 # or a solver's far field, as in {file: patch.ffd}

# The report shows what these do to it.
errors: {amplitude: 0.5 dB, phase: 5, position: 0.05 mm, phase_bits: 6}

# field_of_view: 70       # sidelobes count only here
# mainlobe_radius: 0.15   # in sine space; a smaller one gives a narrower beam and higher sidelobes
# fixed: [[45 mm, 45 mm]] # elements that do not move
# weights: uniform        # equal amplitudes
