# peak_sidelobe_db <= -12.1
kind: split
array: {antennas: 16, spacing: 0.25, group_size: 2}
sidelobes_beyond: 12
method: dcsa
sidelobe_level: -15
starts: 256
