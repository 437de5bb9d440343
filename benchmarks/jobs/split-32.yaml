# peak_sidelobe_db <= -19.41
kind: split
array: {antennas: 32, spacing: 0.25, group_size: 2}
sidelobes_beyond: 7
