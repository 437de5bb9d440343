import { ask, base64, repeat } from './api.js';
import { action, bar, choice, element, field, labelled, latest, show } from './parts.js';

const typingPause = 350;

// These outlive their view, so that a look at the runs loses no work.
const attached = new Map();
let draft = sessionStorage.getItem('draft');

function acceptDrops(target, take) {
  target.ondrop = event => take([...event.dataTransfer.files]);
  return target;
}

export function newJobView({ signal, alert }) {
  const editor = element('textarea', { ariaLabel: 'Job', spellcheck: false, wrap: 'off', value: draft ?? '' });
  const [gutter, verdict, preview] = [element('div', { className: 'gutter', ariaHidden: 'true' }), element('p', { id: 'verdict', className: 'error', role: 'status' }), element('div')];
  const [examples, names, time] = [choice([]), element('span'), element('input', { type: 'number', min: 0, step: 'any' })];
  const submission = () => ({ job: editor.value, files: Object.fromEntries(attached) });
  let [texts, timer] = [new Map(), 0];

  function numberLines(wrong) {
    const count = Math.min(editor.value.split('\n').length, 5000);
    gutter.replaceChildren(...Array.from({ length: count }, (_, i) => element('div', { className: i + 1 === wrong ? 'wrong' : '' }, i + 1)));
    gutter.scrollTop = editor.scrollTop;
  }

  const validate = latest(async isStale => {
    try {
      const view = await ask('validate', { body: submission(), signal });
      if (isStale()) return;
      verdict.textContent = view.error === null ? '' : `${view.line === null ? '' : `Line ${view.line}: `}${view.error}`;
      editor.ariaInvalid = view.error !== null;
      numberLines(view.line);
      show(preview, view);
    } catch (error) {
      alert.report(error);
    }
  });

  function edited() {
    draft = editor.value;
    if (draft.length < 100000) sessionStorage.setItem('draft', draft);
    numberLines(null);
    clearTimeout(timer);
    timer = setTimeout(validate, typingPause);
  }

  function listFiles() {
    const detach = name => () => {
      attached.delete(name);
      listFiles();
    };
    names.replaceChildren(...[...attached.keys()].map(name => action(`Remove ${name}`, alert, detach(name))));
    if (editor.value) edited();
  }

  async function attach(files) {
    for (const file of files) await base64(file).then(bytes => attached.set(file.name, bytes), alert.report);
    listFiles();
  }

  const useExample = () => {
    editor.value = texts.get(examples.value);
    edited();
  };
  const submit = action('Submit', alert, async () => {
    const run = await ask('runs', { body: { ...submission(), for_seconds: time.value > 0 ? 60 * time.value : null } });
    location.hash = `#/run/${run.id}`;
  }, { className: 'primary' });

  Object.assign(editor, { oninput: edited, onscroll: () => { gutter.scrollTop = editor.scrollTop; } });
  repeat(signal, 1000, async () => {
    texts = new Map((await ask('examples', { signal })).examples.map(example => [example.name, example.job]));
    examples.append(...[...texts.keys()].map(name => element('option', { selected: name === 'placement' }, name)));
    if (!editor.value) useExample();
    return false;
  }, alert.report);
  listFiles();
  const picker = element('input', { type: 'file', multiple: true, onchange: () => attach([...picker.files]) });
  return [
    element('h1', {}, 'New job'),
    bar(labelled('Example', examples), action('Load', alert, useExample), labelled('Attach files', picker), names),
    element('div', { className: 'beside' },
      element('div', {},
        acceptDrops(element('div', { className: 'editor' }, gutter, editor), attach),
        verdict,
        bar(submit, labelled('Add rounds for (minutes)', time)),
        alert),
      preview),
  ];
}

export function evaluateView({ signal, alert }) {
  const fields = { unit: field('mm'), frequency: field('28GHz'), wave_speed: field('343'), steer: field('30,0'), columns: field('x,y'), table: field('sheet') };
  const result = element('div');
  let file = null;

  const evaluate = latest(async isStale => {
    if (!file) return;
    const settings = Object.fromEntries(Object.entries(fields).map(([name, input]) => [name, input.value.trim() || null]));
    try {
      const view = await ask('evaluate', { body: { name: file.name, file: await base64(file), settings }, signal });
      if (isStale()) return;
      alert.report(view.error && { message: view.error });
      show(result, view);
    } catch (error) {
      alert.report(error);
    }
  });

  function take([first]) {
    file = first ?? file;
    evaluate();
  }

  const picker = element('input', { type: 'file', onchange: () => take(picker.files) });
  return [
    element('h1', {}, 'Evaluate a file'),
    acceptDrops(element('label', { className: 'drop' }, 'Drop a geometry file here, or choose one: ', picker), take),
    bar(Object.entries(fields).map(([name, input]) => labelled(name.replace('_', ' '), Object.assign(input, { onchange: evaluate })))),
    alert,
    result,
  ];
}
