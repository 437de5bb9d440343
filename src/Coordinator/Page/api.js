// The page's only way to the coordinator. The token lives in this tab's storage and travels in a header.

const connection = document.getElementById('connection');

export class Unavailable extends Error {}

export const hasToken = () => sessionStorage.getItem('token') !== null;

export const keepToken = token => sessionStorage.setItem('token', token);

export async function send(path, { method, body, signal } = {}) {
  const headers = body ? { 'Content-Type': 'application/json' } : {};
  if (hasToken()) headers.Authorization = `Bearer ${sessionStorage.getItem('token')}`;
  let response;
  try {
    response = await fetch(path, { method: method ?? (body ? 'POST' : 'GET'), headers, body: body && JSON.stringify(body), signal });
  } catch (error) {
    throw signal?.aborted ? error : unavailable('The coordinator does not answer');
  }
  const message = response.ok ? '' : (await response.json().catch(() => ({}))).error ?? `status ${response.status}`;
  if (response.status === 503) throw unavailable(message);
  connection.textContent = '';
  if (response.status === 401) {
    sessionStorage.removeItem('token');
    dispatchEvent(new Event('unauthorised'));
  }
  if (!response.ok) throw new Error(message);
  return response;
}

export const ask = async (path, options) => (await send(path, options)).json();

// Repeats a step until the view is left, and through any outage. A step that returns false is not repeated.
export async function repeat(signal, milliseconds, step, failed) {
  while (!signal.aborted) {
    try {
      if (!document.hidden && await step() === false) return;
    } catch (error) {
      if (!signal.aborted && !(error instanceof Unavailable)) return failed(error);
    }
    await new Promise(resolve => setTimeout(resolve, milliseconds));
  }
}

export async function download(path, fallbackName) {
  const response = await send(path);
  const link = document.createElement('a');
  link.download = /filename=([\w.-]+)/.exec(response.headers.get('Content-Disposition') ?? '')?.[1] ?? fallbackName;
  link.href = URL.createObjectURL(new Blob([await response.arrayBuffer()], { type: 'application/octet-stream' }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

export function base64(file) {
  return new Promise((resolve, reject) => {
    if (file.size > 32 * 1024 * 1024) return reject(new Error(`${file.name} is larger than the limit of 32 MB`));
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(',')[1] ?? '');
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

function unavailable(reason) {
  connection.textContent = `${reason}. Still trying.`;
  return new Unavailable(reason);
}
