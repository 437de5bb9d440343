# peak_sidelobe_db <= -14.595
kind: split
array: {antennas: 16, spacing: 0.25, group_size: 2}
sidelobes_beyond: 12
