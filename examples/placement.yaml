# Where do 81 elements go for the lowest sidelobes? This is the problem of Vouras et al.
kind: placement
elements: 81

# Lengths are in wavelengths. With a frequency, they may also be written as 3.75 mm.
# frequency: 40 GHz
aperture: {shape: rectangle, width: 16, height: 16}   # or circle (radius), line (length), polygon (vertices)
min_spacing: 0.5

# Sidelobes count from this radius in sine space outwards.
mainlobe_radius: 0.08

# max_scan: 30          # hold the level for steering up to this angle; a broadside design may not steer at all
# weights: uniform      # equal amplitudes
# min_efficiency: 0.5   # or else the lowest taper efficiency allowed
# starts: 2000          # more effort than the default
