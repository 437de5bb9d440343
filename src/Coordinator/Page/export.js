// Writes an array for another program, and shows what the command line would have said of it.
import { save, send, withQuery } from './api.js';
import { h } from './dom.js';
import { attempt, bar, button, choice, field, note, problem } from './parts.js';
import { update } from './state.js';

const formats = [
  ['hfss', 'HFSS'],
  ['cst', 'CST'],
  ['feko', 'Feko'],
  ['nec', 'NEC'],
  ['matlab', 'MATLAB'],
  ['acoular', 'Acoular'],
  ['dxf', 'DXF'],
  ['pcb', 'PCB'],
];

// These two can hold both sides of a radar.
const boards = ['dxf', 'pcb'];

export const newExport = () => ({ format: 'hfss', file: null, said: null, error: '' });

export function exporter(part, { view, path, options }, stem) {
  if (view.arrays.length === 0) return null;
  const needsSide = view.arrays.length > 1 && !boards.includes(part.format);
  const side = view.arrays.includes(part.file) ? part.file : view.arrays[0];
  const request = withQuery(`${path}/export/${part.format}`, {
    form: 'data',
    ...options,
    file: needsSide ? side : null,
    steer: part.steer?.trim(),
    dipole_length: part.format === 'nec' ? part.dipole?.trim() : null,
    ...(view.hertz === null && { frequency: part.frequency?.trim(), wave_speed: part.speed?.trim() }),
  });
  const write = attempt(part, async () => {
    update(part, { said: null });
    const file = await send(request);
    if (file.error) throw new Error(file.error);
    save([stem, needsSide && side.split('.')[0], file.name.split('-').at(-1)].filter(Boolean).join('-'), file.text);
    update(part, { said: { request, notes: file.notes } });
  });
  return h(
    'section',
    { id: 'export', 'aria-label': 'Export' },
    h('h2', {}, 'Export'),
    bar(
      choice('Format', part, 'format', formats),
      needsSide &&
        choice(
          'Side',
          Object.assign(part, { file: side }),
          'file',
          view.arrays.map(name => [name]),
        ),
      view.hertz === null && field('Frequency', part, 'frequency', { hint: 'Needed, such as 28 GHz' }),
      view.hertz === null && field('Wave speed', part, 'speed', { hint: 'In m/s. Empty means light.' }),
      field('Steering', part, 'steer', { hint: 'θ,φ in degrees, added to the weights' }),
      part.format === 'nec' && field('Dipole length', part, 'dipole', { hint: 'In wavelengths. Empty means 0.5.' }),
      button('Export', write),
    ),
    problem(part.error),
    h('div', { role: 'status' }, part.said?.request === request && part.said.notes.map(note)),
  );
}
