import { hasToken, keepToken, patience, repeat, send } from './api.js';
import { comparePage } from './compare.js';
import { h, patch } from './dom.js';
import { evaluatePage } from './evaluate.js';
import { jobPage } from './job.js';
import { bar, problem } from './parts.js';
import { releasePlots } from './plots.js';
import { runPage } from './run.js';
import { runsPage } from './runs.js';
import { onChange, state, update } from './state.js';
import { workersPage } from './workers.js';

// Each page has enter(view, route, signal), which loads into its part of the state, and title(view) and show(view), which only read.
const pages = { runs: runsPage, run: runPage, compare: comparePage, new: jobPage, evaluate: evaluatePage, workers: workersPage };
let leaving = new AbortController();

function enter() {
  const [path, query = ''] = location.hash.split('?');
  const [, wanted, argument = ''] = path.split('/');
  const route = {
    name: Object.hasOwn(pages, wanted) ? wanted : 'runs',
    argument: argument.replace(/[^\w,]/g, ''),
    query: new URLSearchParams(query),
  };
  leaving.abort();
  leaving = new AbortController();
  update(state, { route, view: {} });
  pages[route.name].enter(state.view, route, leaving.signal);
  scrollTo(0, 0);
}

function tokenForm(prompt) {
  const onsubmit = event => {
    event.preventDefault();
    keepToken(prompt.text.trim());
    update(state, { tokenPrompt: null });
    enter();
  };
  const oninput = event => update(prompt, { text: event.target.value });
  return h(
    'form',
    { onsubmit },
    h('h1', {}, 'This coordinator needs its token'),
    bar(
      h(
        'label',
        {},
        'Token',
        h('input', {
          type: 'password',
          autocomplete: 'off',
          autofocus: true,
          required: true,
          pattern: ' *[!-~]+ *',
          value: prompt.text,
          oninput,
        }),
      ),
      h('button', { class: 'primary' }, 'Continue'),
    ),
    problem(prompt.complaint),
  );
}

function render() {
  const { route, view, tokenPrompt } = state;
  const page = tokenPrompt ? null : pages[route?.name];
  const link = (name, text, query = '') => h('a', { href: `#/${name}${query}`, 'aria-current': route?.name === name && 'page' }, text);
  if (tokenPrompt) leaving.abort();
  document.title = page ? `${page.title(view)} · ClusterOpt` : 'ClusterOpt';
  patch(document.getElementById('page'), [
    h(
      'header',
      {},
      h('strong', {}, 'ClusterOpt'),
      h(
        'nav',
        { 'aria-label': 'Views' },
        link('runs', 'Runs', state.listQuery),
        link('new', 'New job'),
        link('evaluate', 'Evaluate a file'),
        link('workers', 'Workers'),
      ),
      h('span', { id: 'connection', role: 'status' }, state.outage),
    ),
    h('main', { key: page && route }, tokenPrompt ? tokenForm(tokenPrompt) : page?.show(view)),
  ]);
  releasePlots();
}

onChange(render);
addEventListener('hashchange', () => state.tokenPrompt || enter());
// A file that is dropped beside its target must not replace the page.
for (const name of ['dragover', 'drop']) addEventListener(name, event => event.preventDefault());

// This also notices a coordinator that hangs while a view waits for a long answer.
repeat(
  new AbortController().signal,
  3000,
  async () => {
    const health = await send('health', { timeout: patience });
    if (state.route || state.tokenPrompt) return;
    if (health.needs_token && !hasToken()) update(state, { tokenPrompt: { text: '', complaint: '' } });
    else enter();
  },
  error => update(state, { outage: error.message }),
);
update();
