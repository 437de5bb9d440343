import { ask, repeat } from './api.js';
import { action, bar, duration, element, labelled, number, row, show, table } from './parts.js';

const pageLength = 50;
const mostCompared = 8;

// Rows are kept and changed in place, so that a refresh takes neither focus nor ticks away.
export function runsView({ signal, alert }) {
  let [runs, page] = [[], 0];
  const [rows, chosen] = [new Map(), new Set()];
  const list = table([['compare', 'run', 'kind', 'state', 'progress', 'best', 'time left', 'started']]);
  const [summary, place] = [element('p', { className: 'quiet' }), element('span')];
  const filter = element('input', { type: 'search', oninput: () => turn(-page) });
  const compare = action('Compare', alert, () => { location.hash = `#/compare/${[...chosen].join(',')}`; });
  const [previous, next] = [action('Previous', alert, () => turn(-1)), action('Next', alert, () => turn(1))];

  function turn(by) {
    page += by;
    draw();
  }

  function rowOf(run) {
    if (!rows.has(run.id)) {
      const onchange = () => {
        chosen[tick.checked ? 'add' : 'delete'](run.id);
        draw();
      };
      const tick = element('input', { type: 'checkbox', ariaLabel: `Compare ${run.title || run.id}`, onchange });
      const link = element('a', { href: `#/run/${run.id}` }, run.title || run.id);
      rows.set(run.id, row('td', [tick, link, run.kind, '', element('progress', { ariaLabel: 'progress' }), '', '', new Date(run.started).toLocaleString()]));
    }
    const { cells } = rows.get(run.id);
    cells[3].textContent = run.state;
    cells[4].firstChild.value = run.progress;
    cells[5].textContent = number(run.best);
    cells[6].textContent = duration(run.seconds_left);
    return rows.get(run.id);
  }

  function draw() {
    const wanted = filter.value.toLowerCase();
    const found = runs.filter(run => `${run.id} ${run.title ?? ''} ${run.kind} ${run.state}`.toLowerCase().includes(wanted));
    const pages = Math.max(Math.ceil(found.length / pageLength), 1);
    page = Math.min(page, pages - 1);
    const [body, shown] = [list.tBodies[0], found.slice(page * pageLength, (page + 1) * pageLength).map(rowOf)];
    for (const old of [...body.rows].filter(each => !shown.includes(each))) old.remove();
    shown.forEach((each, i) => body.rows[i] === each || body.insertBefore(each, body.rows[i] ?? null));
    place.textContent = runs.length === 0 ? 'There are no runs yet. Start one under New job.' : `Page ${page + 1} of ${pages}`;
    [previous.disabled, next.disabled] = [page === 0, page === pages - 1];
    compare.disabled = chosen.size === 0 || chosen.size > mostCompared;
  }

  repeat(signal, 2000, async () => {
    const answer = await ask('runs', { signal });
    runs = answer.runs.reverse();
    summary.textContent = `Runs: ${runs.length}. Workers: ${answer.workers}, with ${answer.threads} threads.`;
    draw();
  }, alert.report);
  compare.disabled = true;
  const hint = element('span', { className: 'quiet' }, `Tick up to ${mostCompared} runs.`);
  return [element('h1', {}, 'Runs'), summary, bar(labelled('Filter', filter), compare, hint), alert, list, bar(previous, place, next)];
}

export function compareView({ argument, signal, alert }) {
  const result = element('div', {}, 'Measuring…');
  repeat(signal, 2000, async () => {
    show(result, await ask(`compare?runs=${argument}`, { signal }), { wide: true });
    return false;
  }, alert.report);
  return [element('h1', {}, 'Comparison'), alert, result];
}

export function workersView({ signal, alert }) {
  const list = element('div');
  const cells = worker => [
    worker.name,
    worker.instruction_set,
    worker.threads,
    [element('progress', { max: worker.threads, value: worker.busy_threads, ariaLabel: 'load' }), ` ${worker.busy_threads} busy`],
    worker.units_done,
    worker.faults,
    worker.last_fault,
  ];
  repeat(signal, 2000, async () => {
    const { workers } = await ask('workers', { signal });
    const headings = ['worker', 'instruction set', 'threads', 'load', 'units done', 'faults', 'last fault'];
    list.replaceChildren(workers.length > 0 ? table([headings, ...workers.map(cells)]) : 'No worker has joined. Start one with clusteropt worker.');
  }, alert.report);
  return [element('h1', {}, 'Workers'), alert, list];
}
