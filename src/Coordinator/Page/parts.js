// The pieces that views are built from. Children are appended as nodes or as text, never parsed as markup.

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat(Infinity).filter(child => child !== null && child !== undefined && child !== false));
  return node;
}

export const bar = (...children) => element('div', { className: 'bar' }, children);

export const labelled = (text, ...controls) => element('label', {}, text, controls);

export const field = (placeholder, properties = {}) => element('input', { type: 'text', placeholder, ...properties });

export const choice = (values, properties = {}) => element('select', properties, values.map(value => element('option', {}, value)));

export function alertLine() {
  const node = element('p', { className: 'error', role: 'alert' });
  return Object.assign(node, { report: error => { node.textContent = error?.name === 'AbortError' ? '' : error?.message ?? ''; } });
}

// A button that reports what goes wrong, and ignores clicks while it works.
export function action(text, alert, work, properties = {}) {
  let isBusy = false;
  async function onclick() {
    if (isBusy) return;
    isBusy = true;
    alert.report(null);
    await Promise.resolve().then(work).catch(alert.report);
    isBusy = false;
  }
  return element('button', { type: 'button', onclick, ...properties }, text);
}

export const row = (tag, cells) => element('tr', {}, cells.map(cell => element(tag, {}, cell)));

export const table = ([headings, ...rows]) =>
  element('table', {}, element('thead', {}, row('th', headings)), element('tbody', {}, rows.map(cells => row('td', cells))));

// As an image, a drawing can run nothing and load nothing.
export function paint(image, chart) {
  const url = URL.createObjectURL(new Blob([chart.svg], { type: 'image/svg+xml' }));
  image.addEventListener('load', () => URL.revokeObjectURL(url), { once: true });
  return Object.assign(image, { alt: `${chart.title}. ${chart.caption}`, src: url });
}

export const figure = (chart, image = paint(element('img'), chart)) =>
  element('figure', {}, element('h2', {}, chart.title), image, element('figcaption', {}, chart.caption));

export function show(target, view, { wide = false } = {}) {
  const card = ({ label, value, limit }) =>
    element('div', {}, element('dt', {}, label), element('dd', { className: 'value' }, value), element('dd', { className: 'quiet' }, limit));
  target.replaceChildren(element('div', {},
    view.figures.length > 0 && element('dl', {}, view.figures.map(card)),
    view.notes.map(note => element('p', { className: 'note' }, note)),
    element('div', { className: wide ? 'charts wide' : 'charts' }, view.charts.map(chart => figure(chart))),
    view.table.length > 0 && table(view.table)));
}

export const number = value => value === null ? '' : String(Number(value.toPrecision(5)));

export function duration(seconds) {
  if (seconds === null) return '';
  return seconds < 90 ? `${Math.round(seconds)} s` : seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

// Runs the work for the latest call only, and one at a time, however fast the calls come.
export function latest(work) {
  let [isRunning, isStale] = [false, false];
  return async () => {
    isStale = true;
    if (isRunning) return;
    for (isRunning = true; isStale;) {
      isStale = false;
      await work(() => isStale);
    }
    isRunning = false;
  };
}
