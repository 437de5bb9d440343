# Where do a radar's antennas go? Here 3 transmitters and 4 receivers at 77 GHz, each side on a line of its own.
kind: mimo
title: 3x4 radar
frequency: 77 GHz
band: [76 GHz, 77 GHz]
transmit: {elements: 3, aperture: {shape: line, length: 24 mm}, min_spacing: 1}
receive: {elements: 4, aperture: {shape: line, length: 24 mm}, min_spacing: 0.5}
field_of_view: 60                         # a target may stand anywhere within this angle
mainlobe_radius: 0.085                    # where ambiguities begin, in sine space
doa: {snr: [-10, -5, 0, 5, 10, 15, 20], trials: 200}
# footprint: [1.8 mm, 12 mm]              # a column of patches
# min_separation: 4 mm                    # both sides share one board
# grid: 0.5                               # for processing by FFT
