import { patience, repeat, send } from './api.js';
import { h } from './dom.js';
import { problem, table } from './parts.js';
import { update } from './state.js';

const headings = ['worker', 'instruction set', 'threads', 'load', 'programs', 'units done', 'faults', 'last fault'];

export const workersPage = {
  title: () => 'Workers',
  enter: (view, route, signal) =>
    repeat(
      signal,
      2000,
      async () => update(view, { ...(await send('workers', { signal, timeout: patience })), error: '' }),
      error => update(view, { error: error.message }),
    ),
  show: ({ workers, error }) => [
    h('h1', {}, 'Workers'),
    problem(error),
    workers?.length === 0
      ? h('p', {}, 'No worker has joined. Start one with clusteropt worker.')
      : table([headings, ...(workers ?? []).map(row)], 'Workers'),
  ],
};

const row = worker => [
  worker.name,
  worker.instruction_set,
  worker.threads,
  [h('progress', { max: worker.threads, value: worker.busy_threads, 'aria-label': 'load' }), ` ${worker.busy_threads} busy`],
  worker.programs.join(', '),
  worker.units_done,
  worker.faults,
  worker.last_fault,
];
