// The pieces that views are built from.
import { h } from './dom.js';
import { update } from './state.js';

export const bar = (...children) => h('div', { class: 'bar' }, children);

export const quiet = text => h('span', { class: 'quiet' }, text);

export const note = text => h('p', { class: 'note' }, text);

export const problem = message => h('p', { class: 'error', role: 'alert' }, message);

export const button = (text, onclick, properties = {}) => h('button', { type: 'button', onclick, ...properties }, text);

// Does the work once, however often it is asked meanwhile. What goes wrong is kept in the part, to be shown beside its buttons.
export const attempt = (part, work) => async () => {
  if (part.isBusy) return;
  update(part, { isBusy: true, error: '' });
  try {
    await work();
  } catch (error) {
    part.error = error.name === 'AbortError' ? '' : error.message;
  }
  update(part, { isBusy: false });
};

// A hint stands under its field and never in it, where it would pass for a value.
export function field(label, part, name, { hint, changed, ...properties } = {}) {
  const oninput = event => {
    update(part, { [name]: event.target.value, error: '' });
    changed?.();
  };
  const id = `${label}-hint`.replaceAll(' ', '-');
  return h(
    'div',
    { class: 'field' },
    h('label', {}, label, h('input', { type: 'text', value: part[name] ?? '', oninput, 'aria-describedby': hint && id, ...properties })),
    h('small', { id }, hint),
  );
}

export function choice(label, part, name, options) {
  const onchange = event => update(part, { [name]: event.target.value, error: '' });
  return h(
    'label',
    {},
    label,
    h(
      'select',
      { 'aria-label': label, value: part[name], onchange },
      options.map(([value, text]) => h('option', { value }, text ?? value)),
    ),
  );
}

// A figure with its unit stays on one line, and a wide table scrolls by itself.
const cell = (tag, content) => h(tag, { class: typeof content === 'string' && content.length > 24 && 'words' }, content);

export const table = ([headings, ...rows], label) =>
  h(
    'div',
    { class: 'scrolls', role: 'region', 'aria-label': label, tabindex: 0 },
    h(
      'table',
      {},
      h(
        'thead',
        {},
        h(
          'tr',
          {},
          headings.map(heading => cell('th', heading)),
        ),
      ),
      h(
        'tbody',
        {},
        rows.map(row =>
          h(
            'tr',
            { key: row.key, class: row.includes('NO') && 'missed' },
            row.map(content => cell('td', content)),
          ),
        ),
      ),
    ),
  );

export const number = value => (value === null ? '' : String(Number(value.toPrecision(5))));

export function duration(seconds) {
  if (seconds === null) return '';
  return seconds < 90
    ? `${Math.round(seconds)} s`
    : seconds < 5400
      ? `${Math.round(seconds / 60)} min`
      : `${(seconds / 3600).toFixed(1)} h`;
}

export const nameOf = run => run.title || run.id;

// The score of a design that misses its job holds a penalty, and is no level.
export const bestOf = ({ status, best, best_name: name, best_unit: unit }) =>
  best === null || status === 'unmet' ? '' : [name !== unit && name, number(best), unit].filter(Boolean).join(' ');

export const statusOf = run => h('span', { class: `status ${run.status}` }, run.status);

// The start of a download's name.
export const stemOf = name =>
  name
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '') || 'clusteropt';
