// A text area with line numbers, completion and undo. Its history is in the state, so it outlives the view.
import { completions } from './completion.js';
import { h } from './dom.js';
import { bar, button, quiet } from './parts.js';
import { update } from './state.js';

const [mostSteps, mostNumbered, mostOffered] = [100, 20000, 8];

// Keys that are this many milliseconds apart are undone together.
const typingPause = 700;

// changed() hears of every new text.
export const newEditor = (text, changed) => ({ text, changed, past: [], future: [], typedAt: 0, scroll: [0, 0], menu: null });

export function replaceText(part, text, { isTyping = false } = {}) {
  if (text === part.text) return;
  const goesOn = isTyping && performance.now() - part.typedAt < typingPause;
  const past = goesOn ? part.past : [...part.past.slice(1 - mostSteps), part.text];
  update(part, { text, past, future: [], typedAt: isTyping ? performance.now() : 0, menu: null });
  part.changed();
}

// Options: its label, the line to mark, and the schema of its text, if that has arrived.
export function editor(part, { label, wrongLine, schema, ...properties }) {
  const offer = (area, isAsked) => {
    const { word, options } = schema ? completions(schema, area.value, area.selectionStart) : { options: [] };
    const isOffered = options.length > 0 && (isAsked || word !== '');
    update(part, { menu: isOffered ? { word, options, caret: area.selectionStart, chosen: 0, isAsked } : null });
  };
  const oninput = event => {
    const isTyping = /^(insertText|insertLineBreak|deleteContent)/.test(event.inputType) && (event.data ?? '').length <= 1;
    replaceText(part, event.target.value, { isTyping });
    if (isTyping && event.data) offer(event.target, false);
  };
  const area = h('textarea', {
    'aria-label': label,
    'aria-invalid': Boolean(wrongLine),
    'aria-autocomplete': 'list',
    'aria-activedescendant': part.menu && `option-${part.menu.chosen}`,
    spellcheck: 'false',
    autocapitalize: 'off',
    wrap: 'off',
    value: part.text,
    oninput,
    onkeydown: event => onKey(part, event, offer) && event.preventDefault(),
    onscroll: event => update(part, { scroll: [event.target.scrollLeft, event.target.scrollTop] }),
    onblur: () => update(part, { menu: null }),
    onclick: () => update(part, { menu: null }),
  });
  return h(
    'div',
    {},
    h('div', { class: 'editor', ...properties }, gutter(part, wrongLine), h('div', { class: 'sheet' }, area, part.menu && menu(part))),
    bar(
      button('Undo', () => travel(part, 'past', 'future'), { disabled: part.past.length === 0 }),
      button('Redo', () => travel(part, 'future', 'past'), { disabled: part.future.length === 0 }),
      quiet('Ctrl+Space lists the keys and values that fit, and Tab takes one.'),
    ),
  );
}

function gutter({ text, scroll }, wrongLine) {
  const count = Math.min(text.split('\n').length, mostNumbered);
  const numbers = (first, last) => Array.from({ length: Math.max(last - first + 1, 0) }, (_, i) => `${first + i}\n`).join('');
  const wrong = wrongLine <= count ? (wrongLine ?? 0) : 0;
  return h(
    'div',
    { class: 'gutter', 'aria-hidden': true },
    h(
      'div',
      { style: `margin-top: ${-scroll[1]}px` },
      numbers(1, wrong - 1),
      wrong > 0 && h('div', { class: 'wrong' }, wrong),
      numbers(wrong + 1, count),
    ),
  );
}

function menu(part) {
  const { word, options, caret, chosen } = part.menu;
  const lines = part.text.slice(0, caret - word.length).split('\n');
  const first = Math.max(chosen + 1 - mostOffered, 0);
  const style = `left: min(${lines.at(-1).length}ch - ${part.scroll[0]}px, 30%); top: calc(${lines.length}lh + 8px - ${part.scroll[1]}px)`;
  const item = (option, i) => {
    const onmousedown = event => {
      event.preventDefault();
      accept(part, event.currentTarget.closest('.sheet').firstChild, option);
    };
    return h(
      'li',
      { id: `option-${first + i}`, role: 'option', 'aria-selected': first + i === chosen, onmousedown },
      option.name,
      ' ',
      quiet(option.description),
    );
  };
  return h('ul', { role: 'listbox', 'aria-label': 'Completions', style }, options.slice(first, first + mostOffered).map(item));
}

// Returns whether the key was used.
function onKey(part, event, offer) {
  const [key, isCommand, open] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey, part.menu];
  if (isCommand && key === ' ') offer(event.target, true);
  else if (isCommand && key === 'z' && !event.shiftKey) travel(part, 'past', 'future', event.target);
  else if (isCommand && (key === 'y' || key === 'z')) travel(part, 'future', 'past', event.target);
  else if (open && ['arrowdown', 'arrowup'].includes(key)) {
    update(open, { chosen: (open.chosen + (key === 'arrowdown' ? 1 : open.options.length - 1)) % open.options.length, isAsked: true });
  } else if (open && (key === 'tab' || (key === 'enter' && open.isAsked))) accept(part, event.target, open.options[open.chosen]);
  else {
    if (open && !['shift', 'control', 'meta', 'alt'].includes(key)) update(part, { menu: null });
    return false;
  }
  return true;
}

function accept(part, area, { name, isKey }) {
  const { word, caret } = part.menu;
  area.setRangeText(isKey ? `${name}: ` : name, caret - word.length, caret, 'end');
  replaceText(part, area.value);
}

// Undo and redo. The caret goes to where the two texts part.
function travel(part, from, to, area) {
  if (part[from].length === 0) return;
  const [before, text] = [part.text, part[from].at(-1)];
  update(part, { text, [from]: part[from].slice(0, -1), [to]: [...part[to], before], typedAt: 0, menu: null });
  part.changed();
  let tail = 0;
  while (tail < Math.min(text.length, before.length) && text.at(-1 - tail) === before.at(-1 - tail)) tail++;
  if (!area) return;
  area.value = text;
  area.setSelectionRange(text.length - tail, text.length - tail);
}
