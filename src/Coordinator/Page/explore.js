// Sliders for steering and frequency, and the pattern that they give.
import { repeat, send, withQuery } from './api.js';
import { h } from './dom.js';
import { bar, button, number, problem, quiet } from './parts.js';
import { figure } from './plots.js';
import { update } from './state.js';

const arrows = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

// source() gives the view that is shown and the path of its pattern, or null. The pattern follows both it and the sliders.
export function startExploring(signal, source, failed) {
  const part = { moved: {}, window: null, pointer: null, pattern: null, shownFor: null, error: '' };
  part.wake = repeat(
    signal,
    200,
    async () => {
      const wanted = source();
      if (!wanted || !wanted.view.sliders) return;
      const path = pathOf(part, wanted);
      if (part.shownFor?.path === path && part.shownFor.view === wanted.view) return;
      const pattern = await send(path, { signal });
      update(part, { pattern, shownFor: { path, view: wanted.view }, error: '' });
    },
    error => failed?.(error) || update(part, { error: error.message }),
  );
  return part;
}

export function explore(part, view) {
  if (!view.sliders) return null;
  const { is_line: isLine, lowest, highest, hertz } = view.sliders;
  const at = settings(part, view);
  const isStale = part.shownFor?.view !== view;
  const change = changes => {
    update(part, changes);
    part.wake();
  };
  const slider = (label, name, min, max, step, format) => {
    const oninput = event => change({ moved: { ...part.moved, [name]: Number(event.target.value) } });
    // The design's own steering may lie between two steps.
    const value = Number((min + Math.round((at[name] - min) / step) * step).toFixed(3));
    return h(
      'label',
      {},
      label,
      h('input', { type: 'range', min, max, step, value, oninput, 'aria-label': label }),
      h('output', {}, format(at[name])),
    );
  };
  const degrees = angle => `${number(Math.round(100 * angle) / 100)}°`;
  const widest = Math.abs(view.sliders.azimuth) > 85 ? 180 : 85;
  return h(
    'section',
    { id: 'explore', 'aria-label': 'Explore' },
    h('h2', {}, 'Explore'),
    bar(
      slider('Azimuth', 'azimuth', -widest, widest, 0.5, degrees),
      !isLine && slider('Elevation', 'elevation', -85, 85, 0.5, degrees),
      slider('Frequency', 'frequency_ratio', Math.ceil(200 * lowest) / 200, Math.floor(200 * highest) / 200, 0.005, ratio =>
        hertz ? prefixed(ratio * hertz) : `× ${ratio}`,
      ),
      button('Reset', () => change({ moved: {}, window: null })),
    ),
    problem(part.error),
    h('p', { class: 'updating', role: 'status' }, isStale && 'Updating…'),
    part.pattern &&
      h(
        'div',
        { class: isStale && 'stale' },
        h('p', { id: 'worst' }, describe(part.pattern.worst, isLine)),
        h(
          'p',
          {},
          h('output', { id: 'level', 'aria-live': 'polite' }, reading(part.pattern.plots, part.pointer, at)),
          quiet(' Point at a plot, or use the arrow keys on it.'),
        ),
        h(
          'div',
          { class: 'charts' },
          part.pattern.plots.map((plot, i) =>
            figure(plot, {
              keepsZoom: !plot.map,
              onhover: point => update(part, { pointer: pointerAt(plot, i, point) }),
              onzoom: plot.map ? window => change({ window: isSame(window, plot) ? null : window }) : undefined,
              properties: { tabindex: 0, onkeydown: event => step(part, plot, i, at, event) },
            }),
          ),
        ),
      ),
  );
}

const settings = (part, { sliders }) => ({ azimuth: sliders.azimuth, elevation: sliders.elevation, frequency_ratio: 1, ...part.moved });

const pathOf = (part, { view, path, options }) =>
  withQuery(`${path}/pattern`, { form: 'data', ...options, ...settings(part, view), window: part.window?.join() });

// A double click goes back to the window that the map was last drawn for, and so asks for the whole.
const isSame = (window, { x, y }) => [x.min, x.max, y.min, y.max].every((end, i) => Math.abs(end - window[i]) < 1e-9);

function prefixed(hertz) {
  const power = Math.min(Math.max(Math.floor(Math.log10(hertz) / 3), 0), 4);
  return `${number(hertz / 1000 ** power)} ${['', 'k', 'M', 'G', 'T'][power]}Hz`;
}

const place = (azimuth, elevation) => `azimuth ${azimuth.toFixed(2)}°${elevation === null ? '' : `, elevation ${elevation.toFixed(2)}°`}`;

const describe = (worst, isLine) =>
  worst
    ? `The worst sidelobe here is ${worst.level_db.toFixed(2)} dB, at ${place(worst.azimuth, isLine ? null : worst.elevation)}.`
    : 'There is no sidelobe in view.';

// On the cuts, the pointer follows one curve, whose angle is an azimuth or an elevation.
const pointerAt = (plot, index, { x, y, data }) => ({
  index,
  x,
  y,
  curve: plot.map
    ? 0
    : Math.max(
        plot.series.findIndex(each => each.name === data.name),
        0,
      ),
});

const nearest = (values, wanted) =>
  values.reduce((best, value, i) => (Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? i : best), 0);

// The pointer is kept as angles, and read from whatever pattern is shown, so the reading follows the sliders.
function reading(plots, pointer, steering) {
  const { index, x, y, curve } = pointer ?? { index: 0, x: steering.azimuth, y: steering.elevation, curve: 0 };
  const { map, series } = plots[index] ?? plots[0];
  if (map) {
    const [i, j] = [nearest(map.x, x), nearest(map.y, y)];
    return `${map.rows[j][i].toFixed(2)} dB at ${place(map.x[i], map.y[j])}.`;
  }
  const cut = series[curve] ?? series[0];
  const i = nearest(cut.x, x);
  const where = curve === 1 ? place(steering.azimuth, cut.x[i]) : place(cut.x[i], plots.length > 1 ? steering.elevation : null);
  return `${cut.y[i].toFixed(2)} dB at ${where}.`;
}

function step(part, plot, index, steering, event) {
  const way = arrows[event.key];
  if (!way) return;
  event.preventDefault();
  const from = part.pointer?.index === index ? part.pointer : { index, x: steering.azimuth, y: steering.elevation, curve: 0 };
  const moved = (at, by, { min, max }) => Math.min(Math.max(at + (by * (max - min)) / 180, min), max);
  update(part, { pointer: { ...from, x: moved(from.x, way[0], plot.x), y: plot.map ? moved(from.y, way[1], plot.y) : from.y } });
}
