# How long a line can ten elements make with no hole in its co-array? It then finds more sources than it has elements.
kind: coarray
title: A minimum-redundancy line that finds 15 sources with 10 elements
elements: 10
coarray: difference   # or sum, for elements that both transmit and receive
spacing: 0.5          # wavelengths between sites
doa:
  sources: [-56, -48, -40, -32, -24, -16, -8, 0, 8, 16, 24, 32, 40, 48, 56]   # degrees
  snr: 0
  snapshots: 1000

# fixed: [4]          # sites that must hold an element, counted from the first element
# forbidden: [2, 3]   # sites that must stay empty
