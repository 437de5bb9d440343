// Measures an array, or a radar's two, from the user's files.
import { NotFound, repeat, send } from './api.js';
import { design, updating } from './design.js';
import { h } from './dom.js';
import { editor, newEditor } from './editor.js';
import { explore, startExploring } from './explore.js';
import { exporter, newExport } from './export.js';
import { attachments, keep, onDrop, picker, read, recall, without } from './files.js';
import { attempt, bar, button, field, problem, stemOf } from './parts.js';
import { state, update } from './state.js';

const typingPause = 500;

// How to read a file. These are kept for each file's name, so that none is applied to another by mistake.
const readingFields = [
  ['Unit', 'unit', 'Such as mm, if the file does not say'],
  ['Frequency', 'frequency', 'Such as 28 GHz'],
  ['Wave speed', 'wave_speed', 'In m/s. Empty means light; for air, type 343.'],
  ['Steering', 'steer', 'θ,φ in degrees'],
  ['Columns', 'columns', 'What each holds, if the file does not say'],
  ['Table', 'table', 'A sheet, if there are several'],
];

const serviceFields = [
  ['Band', 'band', 'Its two ends, with a comma between', text => (text.startsWith('[') ? text : `[${text}]`)],
  ['Scan', 'scan', 'Degrees from broadside', text => text],
];

// Keys of a job that are no part of a specification.
const searchKeys = [
  'kind',
  'method',
  'starts',
  'rounds',
  'vary',
  'array',
  'min_efficiency',
  'phase_bits',
  'amplitude_bits',
  'amplitude_step',
  'phase_only',
  'max_dynamic_range',
];

export const evaluatePage = { title: () => state.evaluation.file?.name ?? 'Evaluate a file', enter, show };

function evaluation() {
  if (state.evaluation) return state.evaluation;
  const kept = JSON.parse(sessionStorage.getItem('evaluation')) ?? {};
  const part = { file: null, receive: null, files: {}, readings: kept.readings ?? {}, service: kept.service ?? {}, edits: 0, editedAt: 0 };
  part.editor = newEditor(kept.text ?? '', () => edited(part));
  part.isRecalled = recall('evaluation').then(files => update(part, { ...files, edits: part.edits + 1 }));
  return (state.evaluation = part);
}

// What was typed before any file was chosen is meant for the first.
const readingOf = part => (part.readings[`file ${part.file?.name ?? ''}`] ??= {});

function edited(part, pause = typingPause) {
  update(part, { edits: part.edits + 1, editedAt: performance.now() + pause - typingPause, error: '' });
  sessionStorage.setItem(
    'evaluation',
    JSON.stringify({ readings: part.readings, service: part.service, text: part.editor.text.slice(0, 1e6) }),
  );
}

const setFiles = (part, change) =>
  attempt(part, async () => {
    await part.isRecalled;
    const { file, receive, files } = { ...part, ...(await change()) };
    if (!part.file && file && Object.values(readingOf(part)).some(Boolean)) part.readings[`file ${file.name}`] = readingOf(part);
    part.readings['file '] = {};
    const error = await keep('evaluation', { file, receive, files }).then(
      () => '',
      failure => failure.message,
    );
    Object.assign(part, { file, receive, files });
    edited(part, 0);
    if (error) throw new Error(error);
  })();

const upload = async file => ({ name: file.name, file: await read(file) });

// Two files are a radar's. Their names say which is which, or else their order does; the page shows the choice.
const take = part => files =>
  setFiles(part, async () => {
    if (files.length > 2) throw new Error("Choose one array, or a radar's two. Pattern files go under “Attach files”.");
    const isReceive = ({ name }) => /receiv|(^|[^a-z])rx/i.test(name);
    const [first, second] = files.toSorted((a, b) => isReceive(a) - isReceive(b));
    return { file: await upload(first), receive: second ? await upload(second) : null };
  });

const hasKeys = part => /^\s*[^#\s]/m.test(part.editor.text);

function request(part) {
  const twice = serviceFields.find(([, name]) => part.service[name]?.trim() && new RegExp(`^${name}:`, 'm').test(part.editor.text));
  if (twice) throw new Error(`“Specification” gives ${twice[1]} too. Empty “${twice[0]}”, or remove that line.`);
  const reading = readingOf(part);
  const settings = Object.fromEntries(readingFields.map(([, name]) => [name, reading[name]?.trim() || null]));
  const lines = serviceFields
    .filter(([, name]) => part.service[name]?.trim())
    .map(([, name, , write]) => `${name}: ${write(part.service[name].trim())}`);
  const text = hasKeys(part) || lines.length > 0 ? [part.editor.text, ...lines].join('\n') : null;
  return {
    ...part.file,
    receive: part.receive,
    settings: { ...settings, transpose: Boolean(reading.transpose) },
    service: text,
    files: part.files,
  };
}

const source = ({ result }) => result?.key && { view: result, path: `evaluations/${result.key}`, options: {} };

const measure = async (part, signal) => send('evaluate?form=data', { body: request(part), signal });

function enter(view, route, signal) {
  const part = evaluation();
  part.editor.scroll = [0, 0];
  view.export = newExport();
  // The coordinator keeps only the last few evaluations, and none across a restart.
  view.explore = startExploring(
    signal,
    () => view.measuredAt === part.edits && source(view),
    error => error instanceof NotFound && (edited(part, 0), true),
  );
  repeat(
    signal,
    100,
    async () => {
      if (!state.schema) update(state, { schema: await send('schema', { signal }) });
      const [edits, name] = [part.edits, part.file?.name];
      if (view.measuredAt === edits || !part.file || performance.now() - part.editedAt < typingPause) return;
      const result = await measure(part, signal).catch(error => {
        if (error.constructor === Error) update(view, { result: null, measuredAt: edits });
        throw error;
      });
      if (part.edits !== edits) return;
      if (name !== view.name) Object.assign(view.explore, { moved: {}, window: null, pointer: null, pattern: null });
      update(view, { result, measuredAt: edits, name, export: name === view.name ? view.export : newExport() });
    },
    error => update(part, { error: error.message }),
  );
}

function serviceSchema() {
  const weights = state.schema?.oneOf.find(kind => kind.properties.kind.enum[0] === 'weights');
  return weights && { properties: Object.fromEntries(Object.entries(weights.properties).filter(([name]) => !searchKeys.includes(name))) };
}

function show(view) {
  const part = state.evaluation;
  const [reading, result, changed] = [readingOf(part), part.file && view.result, () => edited(part)];
  const isStale = Boolean(part.file) && view.measuredAt !== part.edits;
  const line = result?.line <= part.editor.text.split('\n').length && part.editor.text !== '' ? result.line : null;
  const attach = files =>
    setFiles(part, async () => {
      const added = await Promise.all(files.map(async file => [file.name, await read(file)]));
      return { files: { ...part.files, ...Object.fromEntries(added) } };
    });
  const onTranspose = event => {
    reading.transpose = event.target.checked;
    edited(part, 0);
  };
  return [
    h('h1', {}, 'Evaluate a file'),
    h(
      'div',
      { class: 'drop', ondrop: onDrop(take(part)) },
      bar(
        picker('Choose a file', take(part), { multiple: true }),
        h(
          'span',
          { class: 'name' },
          part.file ? `${part.receive ? 'Transmitters: ' : ''}${part.file.name}` : "Or drop an array's file here, or a radar's two.",
        ),
      ),
      part.file &&
        bar(
          picker("Choose a radar's receivers", ([file]) => setFiles(part, async () => ({ receive: await upload(file) }))),
          part.receive && [
            h('span', { class: 'name' }, `Receivers: ${part.receive.name}`),
            button('Remove receivers', () => setFiles(part, () => ({ receive: null }))),
          ],
        ),
    ),
    bar(
      readingFields.map(([label, name, hint]) => field(label, reading, name, { hint, changed })),
      h(
        'label',
        {},
        h('input', { type: 'checkbox', checked: Boolean(reading.transpose), onchange: onTranspose }),
        'Each column is an element',
      ),
    ),
    bar(serviceFields.map(([label, name, hint]) => field(label, part.service, name, { hint, changed, class: name === 'band' && 'long' }))),
    h(
      'details',
      { ondrop: onDrop(attach), open: Boolean(part.editor.text || part.editor.past.length) || undefined },
      h('summary', {}, hasKeys(part) ? 'Specification (in force)' : 'Specification'),
      h(
        'p',
        { class: 'quiet' },
        "Any of a job's keys for the element, the view, the main lobe, masks, gain and errors, or a whole job. It holds for every file.",
      ),
      editor(part.editor, { label: 'Specification', wrongLine: isStale ? null : line, schema: serviceSchema(), class: 'editor low' }),
      bar(picker('Attach files', attach, { multiple: true })),
      attachments(part.files, name => setFiles(part, () => ({ files: without(part.files, name) }))),
    ),
    problem(part.error || (!isStale && result?.error && (line ? `Line ${line} of the specification: ${result.error}` : result.error))),
    updating(isStale, result && !result.error && [design(result), explore(view.explore, result)]),
    result && !result.error && !isStale && exporter(view.export, source(view), stemOf(part.file.name.replace(/\.[^.]*$/, ''))),
  ];
}
