// One run, or one run of a study: its progress, its controls, its design, its files and its job.
import { NotFound, patience, repeat, save, send, withQuery } from './api.js';
import { design, updating } from './design.js';
import { h } from './dom.js';
import { explore, startExploring } from './explore.js';
import { exporter, newExport } from './export.js';
import { bytesOf } from './files.js';
import { openJob } from './job.js';
import { attempt, bar, bestOf, button, duration, field, nameOf, problem, quiet, statusOf, stemOf } from './parts.js';
import { state, update } from './state.js';

// Measuring takes the coordinator's time, so a live run is measured again only after this many times as long as the last time took.
const restFactor = 20;

export const runPage = { title, enter, show };

function title({ run, point, path }) {
  const name = run ? nameOf(run) : path.split('/')[1];
  return point === null ? name : `${name}, run ${point}`;
}

function enter(view, { argument, query }, signal) {
  Object.assign(view, {
    path: `runs/${argument}`,
    point: query.get('point'),
    controls: { rounds: '4', answers: 0 },
    downloads: {},
    export: newExport(),
  });
  const failed = name => error => update(view, error instanceof NotFound ? { isGone: true } : { [name]: error.message });
  const isIdle = () => view.isGone || view.isDeleting;
  view.explore = startExploring(signal, () => !isIdle() && view.design && source(view));
  const measure = repeat(signal, 500, () => isIdle() || loadDesign(view, signal), failed('designError'));
  repeat(
    signal,
    1000,
    async () => {
      if (isIdle()) return;
      // A status that set out before a command was answered may be older than that answer.
      const answers = view.controls.answers;
      const run = await send(view.path, { signal, timeout: patience });
      if (answers === view.controls.answers) update(view, { run, error: '' });
      measure();
    },
    failed('error'),
  );
}

const source = view => ({ view: view.design, path: view.path, options: { point: view.point } });

const isCurrent = ({ run, design: shown }) =>
  shown?.runs[0].units_done === run.units_done && (shown.runs[0].status === 'running') === (run.state === 'running');

// An ended run must never pass an earlier design off as its own. One that goes on says how old its design is.
const isStale = view => !view.design || (!isCurrent(view) && (view.run.state !== 'running' || view.design.runs[0].status !== 'running'));

async function loadDesign(view, signal) {
  const began = performance.now();
  if (!view.run || isCurrent(view) || ((!isStale(view) || view.designError) && began < view.restsUntil)) return;
  view.restsUntil = began + 5000;
  const shown = await send(withQuery(`${view.path}/view`, { form: 'data', point: view.point }), { signal });
  const rest = shown.plots.length > 1 ? Math.max(restFactor * (performance.now() - began), 3000) : 1000;
  update(view, { design: shown, designError: '', restsUntil: performance.now() + rest });
  view.explore.wake();
}

function show(view) {
  const { run, point, design: shown } = view;
  if (view.isGone)
    return [
      h('h1', {}, title(view)),
      problem('There is no such run. It may have been deleted.'),
      h('a', { href: `#/runs${state.listQuery}` }, 'Back to the runs'),
    ];
  if (!run) return [h('h1', {}, title(view)), problem(view.error), h('p', { class: 'quiet' }, 'Loading…')];
  const remark =
    run.reason ?? run.warning ?? (run.state === 'running' && run.workers === 0 ? 'No worker has joined, so the run waits.' : null);
  const stem = stemOf(title(view));
  return [
    h('h1', {}, title(view)),
    point === null
      ? bar(h('progress', { 'aria-label': 'progress', value: run.progress }), h('span', { id: 'state' }, describe(run)))
      : bar(
          h('a', { href: `#/run/${run.id}` }, 'Back to the study'),
          shown && h('span', { id: 'state' }, shown.point.values, ' · ', statusOf(shown.runs[0])),
        ),
    remark && h('p', { class: run.reason ? 'note failure' : 'note' }, remark),
    point === null
      ? controls(view)
      : shown && [
          bar(
            button(
              'Edit and run alone',
              attempt(view.controls, () => edit(view)),
            ),
          ),
          problem(view.controls.error),
        ],
    problem(view.error || view.designError),
    updating(
      isStale(view) && !view.designError,
      shown?.runs[0].status === 'running' &&
        h('p', { class: 'quiet' }, `The best design after ${units(shown.runs[0].units_done)}. It is updating as the run goes on.`),
      shown && design(shown, number => `#/run/${run.id}?point=${number}`),
      shown && explore(view.explore, shown),
    ),
    shown && exporter(view.export, source(view), stem),
    shown && downloads(view, stem),
    job(view),
  ];
}

const units = count => `${count} ${count === 1 ? 'unit' : 'units'}`;

function describe(run) {
  const rest = [
    run.stage,
    units(run.units_done),
    run.rounds > 0 && `rounds: ${run.rounds}`,
    bestOf(run) && `the search's best: ${bestOf(run)}`,
    run.processor_seconds > 0 && `${duration(run.processor_seconds)} of processor time`,
    run.seconds_left !== null && `${duration(run.seconds_left)} left`,
  ];
  return [`${run.kind} by ${run.method} · `, statusOf(run), rest.filter(Boolean).map(part => [' · ', h('span', { class: 'whole' }, part)])];
}

// Every button keeps its place in every state, so that a second click never lands on another.
function controls(view) {
  const { run, controls: part } = view;
  const isRunning = run.state === 'running';
  const post = async (verb, body) => {
    const answer = await send(`${view.path}/${verb}`, { method: 'POST', body });
    part.answers++;
    update(view, { run: answer });
  };
  const extend = () => {
    const more = /^\s*\d+\s*$/.test(part.rounds) ? Number(part.rounds) : 0;
    if (more < 1 || run.rounds + more > 1e6) throw new Error(`“More rounds” must be a whole number from 1 to ${1e6 - run.rounds}.`);
    return post('extend', { rounds: run.rounds + more });
  };
  const remove = async () => {
    if (!confirm('Delete this run and its results for good?')) return;
    view.isDeleting = true;
    await send(view.path, { method: 'DELETE' }).catch(error => {
      view.isDeleting = false;
      throw error;
    });
    location.hash = `#/runs${state.listQuery}`;
  };
  const command = (text, isOffered, work) => button(text, event => event.detail > 1 || attempt(part, work)(), { disabled: !isOffered });
  return h(
    'div',
    {},
    bar(
      command('Cancel', isRunning, () => post('cancel')),
      command('Resume', !isRunning && run.state !== 'done', () => post('resume')),
      command('Finish this round', run.rounds_begun > 0 && run.state !== 'done', () => post('finish')),
      run.rounds !== null && [
        field('More rounds', part, 'rounds', { inputmode: 'numeric', class: 'short' }),
        command('Extend', true, extend),
      ],
      command('Delete', !isRunning, remove),
      command('Edit and run again', true, () => edit(view)),
    ),
    problem(part.error),
  );
}

function downloads(view, stem) {
  const part = view.downloads;
  const folder = view.point === null ? '' : `${view.point}/`;
  const fetchFile = name =>
    attempt(part, async () =>
      save(`${stem}-${name}`, await send(`${view.path}/files/${folder}${name}`, { read: response => response.arrayBuffer() })),
    );
  return h(
    'section',
    { 'aria-label': 'Files' },
    h('h2', {}, 'Files'),
    bar(
      view.design.files.map(name => button(name, fetchFile(name), { disabled: part.isBusy })),
      part.isBusy && quiet('Writing…'),
    ),
    problem(part.error),
  );
}

async function edit(view) {
  const { job, files } = await loadJob(view);
  await openJob({ job: view.design?.point?.job ?? job, files });
}

async function loadJob(view) {
  if (!view.job) update(view, { job: await send(`${view.path}/job`) });
  return view.job;
}

// A job's files may be many megabytes, so it is fetched once it is opened.
function job(view) {
  const ontoggle = event => event.target.open && loadJob(view).catch(error => update(view, { jobError: error.message }));
  return h(
    'details',
    { ontoggle },
    h('summary', {}, view.point === null ? 'The job' : "The study's job"),
    view.job
      ? [
          !view.job.as_typed &&
            h('p', { class: 'quiet' }, 'The text that was typed is not known, so this is its plain form, in wavelengths and hertz.'),
          h('pre', { class: 'scrolls', tabindex: 0 }, view.job.job),
          bar(Object.entries(view.job.files).map(([name, content]) => button(name, () => save(name, bytesOf(content))))),
        ]
      : problem(view.jobError),
  );
}
