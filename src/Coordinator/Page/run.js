import { ask, download, repeat } from './api.js';
import { explorer } from './explorer.js';
import { action, bar, choice, duration, element, field, labelled, number, show } from './parts.js';

// Pictures take the coordinator's time, so a live run is drawn again only after this many times as long as its last drawing took.
const restFactor = 40;

const formats = ['hfss', 'cst', 'feko', 'nec', 'matlab', 'acoular', 'dxf', 'pcb'];

function describe(run) {
  return [
    `${run.kind} by ${run.method}`,
    run.state,
    run.stage,
    `${run.units_done} units`,
    run.rounds > 0 && `rounds: ${run.rounds}`,
    run.best !== null && `best ${number(run.best)}`,
    run.processor_seconds > 0 && `${duration(run.processor_seconds)} of processor time`,
    run.seconds_left !== null && `${duration(run.seconds_left)} left`,
  ].filter(Boolean).join(' · ');
}

function exporter(path, view, alert) {
  const arrays = view.files.filter(name => /^(elements|transmit|receive)\.csv$/.test(name));
  const [format, side] = [choice(formats), choice(arrays)];
  const [frequency, steer, dipole] = [field('28GHz'), field('30,0'), field('0.5')];
  const save = () => {
    const file = ['dxf', 'pcb'].includes(format.value) ? '' : side.value;
    const query = new URLSearchParams({ file, frequency: frequency.value, steer: steer.value, dipole_length: dipole.value });
    return download(`${path}/export/${format.value}?${query}`, 'array.txt');
  };
  return arrays.length > 0 && bar(
    labelled('Format', format),
    arrays.length > 1 && labelled('Side', side),
    !view.sliders?.hertz && labelled('Frequency', frequency),
    labelled('Steer θ,φ', steer),
    labelled('NEC dipole (λ)', dipole),
    action('Export', alert, save));
}

export function runView({ argument, signal, alert }) {
  const path = `runs/${argument}`;
  const [title, status, remark] = [element('h1', {}, argument), element('span', { id: 'state' }), element('p', { className: 'note', hidden: true })];
  const [progress, design, files, explore] = [element('progress', { ariaLabel: 'progress' }), element('div'), element('div'), element('section')];
  const rounds = element('input', { type: 'number', min: 1, value: 4 });
  let [run, drawn, restUntil, offered] = [null, '', 0, ''];

  const post = async (verb, body) => update(await ask(`${path}/${verb}`, { method: 'POST', body }));
  const cancel = action('Cancel', alert, () => post('cancel'));
  const resume = action('Resume', alert, () => post('resume'));
  const finish = action('Finish this round', alert, () => post('finish'));
  const extend = element('span', {}, labelled('More rounds', rounds), ' ', action('Extend', alert, () => post('extend', { rounds: run.rounds + Number(rounds.value) })));
  const remove = action('Delete', alert, async () => {
    if (!confirm('Delete this run and its results for good?')) return;
    isDeleting = true;
    await ask(path, { method: 'DELETE' }).finally(() => { isDeleting = false; });
    location.hash = '#/runs';
  });
  let isDeleting = false;
  const controls = Object.assign(bar(cancel, resume, finish, extend, remove), { hidden: true });

  function update(latest) {
    run = latest;
    const isRunning = run.state === 'running';
    [title.textContent, status.textContent, progress.value] = [run.title || run.id, describe(run), run.progress];
    remark.textContent = run.reason ?? run.warning ?? (isRunning && run.workers === 0 ? 'No worker has joined.' : '');
    [controls.hidden, remark.hidden, extend.hidden] = [false, !remark.textContent, run.rounds === null];
    finish.hidden = !run.rounds_begun || run.state === 'done';
    [cancel.hidden, remove.hidden, resume.hidden] = [!isRunning, isRunning, isRunning || run.state === 'done'];
  }

  // Controls are built only when what they offer changes, so that they keep what was typed into them.
  function offer(view) {
    if (offered === view.files.join()) return;
    offered = view.files.join();
    const buttons = view.files.map(name => action(name, alert, () => download(`${path}/files/${name}`, name)));
    files.replaceChildren(element('div', {}, bar('Download', buttons), exporter(path, view, alert)));
    explore.replaceChildren(...(view.sliders ? explorer(path, view.sliders, signal, alert) : []));
  }

  repeat(signal, 1000, async () => {
    if (!isDeleting) update(await ask(path, { signal }));
  }, alert.report);
  repeat(signal, 500, async () => {
    const [now, began] = [`${run?.state} ${run?.units_done}`, performance.now()];
    if (!run || isDeleting || now === drawn || (run.state === 'running' && began < restUntil)) return;
    const view = await ask(`${path}/view`, { signal });
    const rest = Math.max(restFactor * (performance.now() - began), 3000);
    [drawn, restUntil] = [now, performance.now() + (view.charts.length > 0 ? rest : 1000)];
    show(design, view);
    offer(view);
  }, alert.report);
  return [title, bar(progress, status), remark, controls, alert, design, explore, files];
}
