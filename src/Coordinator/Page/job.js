// Writing a job. The draft and its files outlive the view, and a reload.
import { repeat, send } from './api.js';
import { schemaOfJob } from './completion.js';
import { design } from './design.js';
import { h } from './dom.js';
import { editor, newEditor, replaceText } from './editor.js';
import { attachments, keep, onDrop, picker, read, recall, without } from './files.js';
import { attempt, bar, button, choice, field, problem } from './parts.js';
import { state, update } from './state.js';

const typingPause = 350;
const largestJob = 1024 * 1024;

export const jobPage = { title: () => 'New job', enter, show };

// `saved` is the text that was last loaded or submitted, which can be had again. `edits` counts the changes, to text and files alike.
function draft() {
  if (state.job) return state.job;
  const job = { files: {}, saved: sessionStorage.getItem('saved') ?? '', example: 'placement', edits: 0, editedAt: 0, submit: {} };
  job.editor = newEditor(sessionStorage.getItem('draft') ?? '', () => edited(job));
  job.isRecalled = recall('job').then(files => update(job, { files: files ?? {}, edits: job.edits + 1 }));
  return (state.job = job);
}

function edited(job) {
  update(job, { edits: job.edits + 1, editedAt: performance.now(), error: '' });
  update(job.submit, { error: '' });
  try {
    sessionStorage.setItem('draft', job.editor.text);
    sessionStorage.setItem('saved', job.saved === job.editor.text || job.saved.length < 1e5 ? job.saved : '');
  } catch {
    update(job, { error: 'The browser has no room to keep this text, so a reload would lose it.' });
  }
}

async function setFiles(job, change) {
  await job.isRecalled;
  const files = change(job.files);
  // They are kept before they are shown, so that what is seen survives a reload.
  const error = await keep('job', files).then(
    () => '',
    failure => failure.message,
  );
  job.files = files;
  edited(job);
  update(job, { error });
}

// Returns whether the user let it replace what was typed.
function load(job, text, what) {
  const isTyped = ![job.saved, text].includes(job.editor.text) && job.editor.text.trim() !== '';
  if (isTyped && !confirm(`Replace the job that you typed with ${what}? Undo brings it back.`)) return false;
  job.saved = text;
  replaceText(job.editor, text);
  return true;
}

// A run's files join those that are attached. Others of the same name are replaced only if the user agrees.
export async function openJob({ job: text, files }) {
  const job = draft();
  await job.isRecalled;
  const clashes = Object.keys(files).filter(name => Object.hasOwn(job.files, name) && job.files[name] !== files[name]);
  if (clashes.length > 0 && !confirm(`Replace the attached ${clashes.join(', ')} with the run's?`)) return;
  if (!load(job, text.replaceAll('\r\n', '\n'), "this run's")) return;
  await setFiles(job, held => ({ ...held, ...files }));
  location.hash = '#/new';
}

// A job among the files opens, and the others are attached.
const take = job => files =>
  attempt(job, async () => {
    const added = {};
    for (const file of files) {
      const text = /\.(ya?ml|json)$/i.test(file.name) && file.size <= largestJob ? await textOf(file) : '';
      if (/^[\s{]*"?kind"?\s*:/im.test(text) && !/"metrics"\s*:/.test(text)) load(job, text, file.name);
      else added[file.name] = await read(file);
    }
    await setFiles(job, held => ({ ...held, ...added }));
  })();

// Windows' own tools still save UTF-16.
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 255: 'utf-16le', 254: 'utf-16be' }[bytes[0]] ?? 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replaceAll('\r\n', '\n');
}

const submission = job => ({ job: job.editor.text, files: job.files });

const located = ({ error, line }) => (line === null ? error : `Line ${line}: ${error}`);

function enter(view, route, signal) {
  const job = draft();
  const failed = error => update(job, { error: error.message });
  job.editor.scroll = [0, 0];
  repeat(
    signal,
    1000,
    async () => {
      if (!state.schema) update(state, { schema: await send('schema', { signal }) });
      if (job.examples) return;
      update(job, await send('examples', { signal }));
      if (job.editor.text === '') load(job, job.examples.find(example => example.name === job.example).job);
    },
    failed,
  );
  repeat(
    signal,
    100,
    async () => {
      const edits = job.edits;
      if (view.checkedAt === edits || job.editor.text === '' || performance.now() - job.editedAt < typingPause) return;
      const verdict = await send('validate?form=data', { body: submission(job), signal }).catch(error => {
        if (error.constructor === Error) view.checkedAt = edits;
        throw error;
      });
      if (job.edits === edits) update(view, { verdict, checkedAt: edits });
    },
    failed,
  );
}

function show(view) {
  const job = state.job;
  const verdict = view.verdict;
  const isChecked = view.checkedAt === job.edits;
  const submit = attempt(job.submit, async () => {
    const minutes = job.submit.minutes?.trim() ? Number(job.submit.minutes) : null;
    if (minutes !== null && !(minutes > 0 && minutes <= 365 * 1440))
      throw new Error('“Add rounds for” must be a number of minutes above 0, up to a year.');
    await job.isRecalled;
    const [body, edits] = [submission(job), job.edits];
    const checked = await send('validate?form=data', { body });
    if (job.edits === edits) update(view, { verdict: checked, checkedAt: edits });
    if (checked.error) throw new Error('The job was not submitted, because of the fault above.');
    const run = await send('runs', { body: { ...body, for_seconds: minutes && 60 * minutes } });
    job.saved = body.job;
    edited(job);
    location.hash = `#/run/${run.id}`;
  });
  const useExample = () => load(job, job.examples.find(example => example.name === job.example).job, 'this example');
  return [
    h('h1', {}, 'New job'),
    bar(
      choice(
        'Example',
        job,
        'example',
        (job.examples ?? []).map(({ name, title }) => [name, `${name}: ${title}`]),
      ),
      button('Load', useExample, { disabled: !job.examples }),
    ),
    h(
      'div',
      { class: 'beside', ondrop: onDrop(take(job)) },
      h(
        'div',
        {},
        editor(job.editor, {
          label: 'Job',
          wrongLine: isChecked ? verdict?.line : null,
          schema: state.schema && schemaOfJob(state.schema, job.editor.text),
        }),
        bar(
          picker('Attach files', take(job), { multiple: true }),
          h('span', { class: 'quiet' }, 'Or drop them here. A dropped job opens.'),
        ),
        attachments(job.files, name => setFiles(job, held => without(held, name))),
        problem(job.error),
        h('p', { id: 'verdict', class: isChecked ? 'error' : 'error stale', role: 'status' }, verdict?.error && located(verdict)),
        bar(
          button('Submit', submit, { class: 'primary', disabled: job.submit.isBusy }),
          field('Add rounds for', job.submit, 'minutes', { hint: 'Minutes, after the usual search', inputmode: 'decimal', class: 'short' }),
        ),
        problem(job.submit.error),
      ),
      h('div', { class: !isChecked && 'stale' }, verdict && design(verdict)),
    ),
  ];
}
