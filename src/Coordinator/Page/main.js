import { ask, hasToken, keepToken, repeat } from './api.js';
import { alertLine, bar, element, labelled } from './parts.js';
import { evaluateView, newJobView } from './inputs.js';
import { compareView, runsView, workersView } from './lists.js';
import { runView } from './run.js';

const views = { runs: runsView, run: runView, compare: compareView, new: newJobView, evaluate: evaluateView, workers: workersView };
const main = document.querySelector('main');
let leaving = new AbortController();
let needsToken = false;

function tokenView(complaint) {
  const token = element('input', { type: 'password', autocomplete: 'off', required: true, pattern: ' *[!-~]+ *' });
  const onsubmit = event => {
    event.preventDefault();
    keepToken(token.value.trim());
    route();
  };
  leaving.abort();
  main.replaceChildren(element('form', { onsubmit },
    element('h1', {}, 'This coordinator needs its token'),
    bar(labelled('Token', token), element('button', { className: 'primary' }, 'Continue')),
    element('p', { className: 'error', role: 'alert' }, complaint)));
  token.focus();
}

function route() {
  if (needsToken && !hasToken()) return tokenView('');
  const [, wanted, argument = ''] = location.hash.split('/');
  const name = Object.hasOwn(views, wanted) ? wanted : 'runs';
  leaving.abort();
  leaving = new AbortController();
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.hash === `#/${name}` ? 'page' : null;
  const alert = alertLine();
  main.replaceChildren(element('div', {}, views[name]({ argument: argument.replace(/[^\w,]/g, ''), signal: leaving.signal, alert })));
  main.focus();
}

addEventListener('hashchange', route);
addEventListener('unauthorised', () => {
  needsToken = true;
  tokenView('That token was not accepted.');
});
// A file that is dropped beside its target must not replace the page.
for (const name of ['dragover', 'drop']) addEventListener(name, event => event.preventDefault());

repeat(new AbortController().signal, 1000, async () => {
  needsToken = (await ask('health')).needs_token;
  route();
  return false;
}, error => main.replaceChildren(error.message));
