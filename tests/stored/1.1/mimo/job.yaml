kind: mimo
frequency: 77 GHz
transmit: {elements: 2, aperture: {shape: line, length: 4}}
receive: {elements: 3, aperture: {shape: line, length: 4}}
field_of_view: 50
starts: 6
doa: {snr: [0, 20], trials: 20}
