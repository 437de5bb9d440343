import { NotFound, patience, repeat, send, withQuery } from './api.js';
import { updating } from './design.js';
import { h } from './dom.js';
import { note, problem, table } from './parts.js';
import { figure } from './plots.js';
import { update } from './state.js';

export const comparePage = { title: () => 'Comparison', enter, show };

// It is measured again when a run begins or ends. Until then, a run that goes on is shown as it stood.
function enter(view, { argument }, signal) {
  repeat(
    signal,
    2000,
    async () => {
      const { runs } = await send('runs', { signal, timeout: patience });
      const now = argument
        .split(',')
        .map(id => runs.find(run => run.id === id))
        .map(run => `${run?.status} ${run?.ended}`)
        .join();
      if (now === view.measuredAt) return;
      update(view, { isStale: true });
      const comparison = await send(withQuery('compare', { runs: argument, form: 'data' }), { signal }).catch(error => {
        if (error instanceof NotFound) update(view, { measuredAt: now, comparison: null, isStale: false });
        throw error;
      });
      update(view, { comparison, measuredAt: now, isStale: false, error: '' });
    },
    error => update(view, { error: error instanceof NotFound ? 'One of these runs has been deleted.' : error.message }),
  );
}

function show({ comparison, isStale, error }) {
  const linked = ([[corner], ...rows]) => [
    [corner, ...comparison.runs.map(run => h('a', { href: `#/run/${run.id}`, class: 'name' }, run.name))],
    ...rows,
  ];
  return [
    h('h1', {}, 'Comparison'),
    problem(error),
    updating(
      isStale ?? true,
      comparison && [
        table(linked(comparison.table), 'Figures'),
        h('div', {}, comparison.notes.map(note)),
        h(
          'div',
          { class: 'charts' },
          comparison.plots.map(plot => figure(plot)),
        ),
        h('h2', {}, 'What differs between the jobs'),
        h('p', { class: 'quiet' }, 'Defaults are filled in, and lengths are in wavelengths.'),
        table(linked(comparison.differences), 'Differences'),
      ],
    ),
  ];
}
