// The list of runs. Its filter, its page and its ticks are kept in the address.
import { patience, repeat, send, withQuery } from './api.js';
import { h } from './dom.js';
import { bar, bestOf, button, duration, nameOf, problem, quiet, statusOf, table } from './parts.js';
import { state, update } from './state.js';

const pageLength = 50;
const mostCompared = 8;

export const runsPage = { title: () => 'Runs', enter, show };

function enter(view, { query }, signal) {
  const ticked = query.get('ticked')?.split(',') ?? [];
  choose(view, { list: null, filter: query.get('filter') ?? '', page: Math.max(parseInt(query.get('page')) || 1, 1), ticked });
  repeat(
    signal,
    1500,
    async () => {
      const list = await send('runs', { signal, timeout: patience });
      const kept = view.ticked.filter(id => list.runs.some(run => run.id === id));
      update(view, { list, error: '' });
      if (kept.length < view.ticked.length) choose(view, { ticked: kept });
    },
    error => update(view, { error: error.message }),
  );
}

function choose(view, changes) {
  update(view, changes);
  const query = withQuery('', { filter: view.filter, page: view.page > 1 ? view.page : null, ticked: view.ticked.join() });
  update(state, { listQuery: query === '?' ? '' : query });
  history.replaceState(null, '', `#/runs${state.listQuery}`);
}

function show(view) {
  const { list, filter, ticked } = view;
  const found = (list?.runs ?? [])
    .filter(run => `${run.id} ${run.title ?? ''} ${run.kind} ${run.status}`.toLowerCase().includes(filter.toLowerCase()))
    .reverse();
  const pages = Math.max(Math.ceil(found.length / pageLength), 1);
  const page = Math.min(view.page, pages);
  const headings = ['', 'run', 'state', 'best', 'kind', 'progress', 'time left', 'started'];
  return [
    h('h1', {}, 'Runs'),
    h('p', { class: 'quiet' }, list ? `Runs: ${list.runs.length}. Workers: ${list.workers}, with ${list.threads} threads.` : 'Loading…'),
    bar(
      h(
        'label',
        {},
        'Filter',
        h('input', { type: 'search', value: filter, oninput: event => choose(view, { filter: event.target.value, page: 1 }) }),
      ),
      button(
        'Compare',
        () => {
          location.hash = `#/compare/${ticked.join()}`;
        },
        { disabled: ticked.length === 0 || ticked.length > mostCompared },
      ),
      quiet(`${ticked.length} ticked, of at most ${mostCompared}.`),
      ticked.length > 0 && button('Untick all', () => choose(view, { ticked: [] })),
    ),
    problem(view.error),
    table([headings, ...found.slice((page - 1) * pageLength, page * pageLength).map(run => row(view, run))], 'Runs'),
    bar(
      button('Previous', () => choose(view, { page: page - 1 }), { disabled: page === 1 }),
      list?.runs.length === 0 ? 'There are no runs yet. Start one under New job.' : `Page ${page} of ${pages}`,
      button('Next', () => choose(view, { page: page + 1 }), { disabled: page === pages }),
    ),
  ];
}

function row(view, run) {
  const others = view.ticked.filter(id => id !== run.id);
  const onchange = event => choose(view, { ticked: event.target.checked ? [...others, run.id] : others });
  const cells = [
    h('input', { type: 'checkbox', 'aria-label': `Compare ${nameOf(run)}`, checked: view.ticked.includes(run.id), onchange }),
    h('span', { class: 'name' }, h('a', { href: `#/run/${run.id}` }, nameOf(run)), ' ', run.title && quiet(run.id.slice(0, 4))),
    statusOf(run),
    h('span', {}, bestOf(run)),
    run.kind,
    h('progress', { 'aria-label': 'progress', value: run.progress }),
    duration(run.seconds_left),
    new Date(run.started).toLocaleString(),
  ];
  return Object.assign(cells, { key: run.id });
}
