// The page's only way to the coordinator. The token lives in this tab's storage and travels in a header.
import { state, update } from './state.js';

// A quick request that takes this many milliseconds means a coordinator that hangs.
export const patience = 8000;

export class Unavailable extends Error {}

export class NotFound extends Error {}

export const hasToken = () => sessionStorage.getItem('token') !== null;

export const keepToken = token => sessionStorage.setItem('token', token);

export const withQuery = (path, options) =>
  `${path}?${new URLSearchParams(Object.entries(options).filter(([, value]) => (value ?? '') !== ''))}`;

export async function send(path, { method, body, signal, timeout, read = response => response.json() } = {}) {
  const headers = body ? { 'Content-Type': 'application/json' } : {};
  if (hasToken()) headers.Authorization = `Bearer ${sessionStorage.getItem('token')}`;
  const ends = AbortSignal.any([signal, timeout && AbortSignal.timeout(timeout)].filter(Boolean));
  let response;
  try {
    response = await fetch(path, { method: method ?? (body ? 'POST' : 'GET'), headers, body: body && JSON.stringify(body), signal: ends });
    if (response.ok) return reached(await read(response));
  } catch (error) {
    throw signal?.aborted ? error : unavailable('The coordinator does not answer');
  }
  throw await refusal(response);
}

// Runs a step now, again after each pause, and at once when woken, until the view is left. An outage only delays it.
export function repeat(signal, pause, step, failed) {
  let [isWoken, resume] = [false, () => {}];
  (async () => {
    for (await null; !signal.aborted;) {
      isWoken = false;
      try {
        if (!document.hidden) await step();
      } catch (error) {
        if (!signal.aborted && !(error instanceof Unavailable)) failed(error);
      }
      if (!isWoken) await new Promise(resolve => setTimeout((resume = resolve), pause));
    }
  })();
  return () => {
    isWoken = true;
    resume();
  };
}

export function save(name, content) {
  const link = document.createElement('a');
  link.download = name;
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function reached(answer) {
  // A standby answers for its health, but serves nothing.
  if (state.outage && answer?.status !== 'standby') update(state, { outage: '' });
  return answer;
}

async function refusal(response) {
  const message = (await response.json().catch(() => ({}))).error;
  // A proxy's answer has no message of ours.
  if (([429, 503].includes(response.status) && !message?.startsWith('the queue')) || (response.status >= 500 && !message)) {
    return unavailable(message ?? `The coordinator does not answer (status ${response.status})`);
  }
  if (response.status === 401) {
    update(state, { tokenPrompt: { text: '', complaint: hasToken() ? 'That token was not accepted.' : '' } });
    sessionStorage.removeItem('token');
  }
  return new (response.status === 404 ? NotFound : Error)(message ?? `status ${response.status}`);
}

function unavailable(reason) {
  update(state, { outage: `${reason}. Still trying.` });
  return new Unavailable(reason);
}
