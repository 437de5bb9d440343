// Files that the user picks or drops, and their keeping across a reload.
import { h } from './dom.js';
import { button } from './parts.js';

const largest = 32;
const keptDays = 30;

export const bytesOf = base64 => Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));

// Its contents as they are now, in Base64.
export function read(file) {
  return new Promise((resolve, reject) => {
    if (file.size > largest * 1024 * 1024) return reject(new Error(`${file.name} is larger than the limit of ${largest} MB.`));
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(',')[1] ?? '');
    reader.onerror = () => reject(new Error(`${file.name} could not be read. If it is a folder, drop the files in it.`));
    reader.readAsDataURL(file);
  });
}

// It is emptied after each choice, or choosing the same file again would go unnoticed.
export function picker(label, take, { multiple = false } = {}) {
  const onchange = event => {
    const files = [...event.target.files];
    event.target.value = '';
    if (files.length > 0) take(files);
  };
  return h('label', { class: 'picker' }, label, h('input', { type: 'file', multiple, onchange }));
}

export const onDrop = take => event => event.dataTransfer.files.length > 0 && take([...event.dataTransfer.files]);

export const attachments = (files, remove) =>
  h(
    'div',
    { class: 'bar attachments' },
    Object.keys(files).map(name => button(`${name} ×`, () => remove(name), { key: name, 'aria-label': `Remove ${name}` })),
  );

export const without = (files, name) => Object.fromEntries(Object.entries(files).filter(([other]) => other !== name));

// Files are too large for a tab's own storage, so that holds only the name under which they lie in the browser's database.
const database = new Promise((resolve, reject) => {
  const opening = indexedDB.open('clusteropt', 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore('drafts');
  opening.onsuccess = () => resolve(opening.result);
  opening.onerror = () => reject(opening.error);
});

async function inDrafts(use) {
  const transaction = (await database).transaction('drafts', 'readwrite');
  const request = use(transaction.objectStore('drafts'));
  await new Promise((resolve, reject) => Object.assign(transaction, { oncomplete: resolve, onabort: () => reject(transaction.error) }));
  return request.result;
}

// Names begin with the time, so that the drafts of tabs that were closed long ago can be dropped.
function keyOf(name) {
  if (!sessionStorage.getItem('tab')) sessionStorage.setItem('tab', `${Date.now()}-${Math.random()}`);
  return `${sessionStorage.getItem('tab')}-${name}`;
}

export const keep = (name, value) =>
  inDrafts(drafts => drafts.put(value, keyOf(name))).catch(() => {
    throw new Error('The browser has no room to keep the files, so a reload would lose them.');
  });

export const recall = name =>
  inDrafts(drafts => {
    const kept = drafts.get(keyOf(name));
    const tooOld = Math.min(Date.now() - keptDays * 86400e3, parseInt(keyOf(name)));
    drafts.delete(IDBKeyRange.upperBound(String(tooOld), true));
    return kept;
  }).catch(() => undefined);
