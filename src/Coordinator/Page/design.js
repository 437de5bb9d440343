// How a design is shown, whether a run made it or a file holds it.
import { h } from './dom.js';
import { note, table } from './parts.js';
import { figure } from './plots.js';

const card = ({ label, value, limit }) =>
  h('div', {}, h('dt', {}, label), h('dd', { class: 'value' }, value), h('dd', { class: 'quiet' }, limit));

// With a link for each run of a study, its rows and its dots open them.
export function design(view, linkTo) {
  const open =
    plot =>
    ({ x, y }) => {
      const dot = plot.runs.find(run => run.x === x && run.y === y);
      if (dot) location.hash = linkTo(dot.run);
    };
  const linked = ([number, ...cells], row) => [
    row > 0 && !cells.at(-1).startsWith('impossible')
      ? h('a', { href: linkTo(number), 'aria-label': `Open run ${number}` }, `Open ${number}`)
      : number,
    ...cells,
  ];
  return h(
    'div',
    {},
    view.compliance.length > 0 && table(view.compliance, 'Compliance'),
    view.figures.length > 0 && h('dl', {}, view.figures.map(card)),
    view.is_study && table(view.table.map(linked), 'Runs of the study'),
    h('div', {}, view.notes.map(note)),
    h(
      'div',
      { class: 'charts' },
      view.plots.map(plot => figure(plot, { keepsZoom: true, onclick: view.is_study ? open(plot) : undefined })),
    ),
    !view.is_study && view.table.length > 0 && table(view.table, 'Table'),
  );
}

// What is out of date stays in sight, but says so.
export const updating = (isStale, ...children) =>
  h(
    'div',
    { class: isStale && 'stale', 'aria-busy': isStale },
    h('p', { class: 'updating', role: 'status' }, isStale && 'Updating…'),
    children,
  );
