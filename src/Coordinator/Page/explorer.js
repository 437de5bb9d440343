import { ask } from './api.js';
import { bar, element, figure, labelled, latest, number, paint } from './parts.js';

function hertz(value) {
  const step = Math.min(Math.max(Math.floor(Math.log10(value) / 3), 0), 4);
  return `${number(value / 1000 ** step)} ${['', 'k', 'M', 'G', 'T'][step]}Hz`;
}

// Both axes of a plot run evenly from -90° to 90°. The shares are of its width, and of its height from the bottom.
function reading(levels, across, up) {
  const [i, j] = [Math.round(across * (levels.length - 1)), Math.round(up * (levels[0].length - 1))];
  const angle = (index, count) => `${(180 * index / (count - 1) - 90).toFixed(1)}°`;
  const elevation = levels[0].length > 1 ? `, elevation ${angle(j, levels[0].length)}` : '';
  return `${levels[i][j].toFixed(2)} dB at azimuth ${angle(i, levels.length)}${elevation}`;
}

export function explorer(path, sliders, signal, alert) {
  const [charts, level] = [element('div', { className: 'charts wide' }), element('output', { id: 'level', ariaLive: 'polite' })];
  const images = [];
  let plots = [];

  function imageOf(index) {
    let [across, up] = [0.5, 0.5];
    const read = (x, y) => {
      [across, up] = [x, y].map(share => Math.min(Math.max(share, 0), 1));
      level.textContent = reading(plots[index].levels, across, up);
    };
    const image = element('img', { tabIndex: 0 });
    image.onpointermove = event => {
      const [left, top, width, height] = plots[index].area;
      read((event.offsetX / image.clientWidth - left) / width, 1 - (event.offsetY / image.clientHeight - top) / height);
    };
    image.onkeydown = event => {
      const step = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
      if (!step) return;
      event.preventDefault();
      read(across + step[0] / 180, up + step[1] / 180);
    };
    charts.append(figure(plots[index].chart, image));
    return image;
  }

  const redraw = latest(async () => {
    const query = new URLSearchParams({ azimuth: azimuth.value, elevation: elevation.value, frequency_ratio: frequency.value });
    try {
      ({ plots } = await ask(`${path}/pattern?${query}`, { signal }));
      plots.forEach((plot, i) => paint(images[i] ??= imageOf(i), plot.chart));
    } catch (error) {
      alert.report(error);
    }
  });

  function slider(name, min, max, step, value, format) {
    const [input, shown] = [element('input', { type: 'range', min, max, step, ariaLabel: name }), element('output')];
    input.value = value;
    shown.textContent = format(Number(input.value));
    input.oninput = () => {
      shown.textContent = format(Number(input.value));
      redraw();
    };
    return [input, labelled(name, input, shown)];
  }

  const [azimuth, azimuthLabel] = slider('Azimuth', -85, 85, 0.5, sliders.azimuth, value => `${value}°`);
  const [elevation, elevationLabel] = slider('Elevation', -85, 85, 0.5, sliders.elevation, value => `${value}°`);
  const [lowest, highest] = [Math.ceil(200 * sliders.lowest) / 200, Math.floor(200 * sliders.highest) / 200];
  const [frequency, frequencyLabel] = slider('Frequency', lowest, highest, 0.005, 1, ratio => sliders.hertz ? hertz(ratio * sliders.hertz) : `× ${ratio}`);
  redraw();
  const hint = element('span', { className: 'quiet' }, 'Point at a plot, or use the arrow keys on it: ');
  return [element('h2', {}, 'Explore'), bar(azimuthLabel, !sliders.is_line && elevationLabel, frequencyLabel), element('div', {}, hint, level), charts];
}
