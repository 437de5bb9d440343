// All that the page knows. Every view is derived from it, and is drawn again after each change.

export const state = {
  // The address: a view's name, what it shows, and its options.
  route: null,
  // What the current view has loaded and been told. It is dropped on leaving.
  view: {},
  // Why the coordinator cannot be reached, if it cannot.
  outage: '',
  // Null unless the token is being asked for.
  tokenPrompt: null,
  // These outlive their views, so that a look at the runs loses no work.
  listQuery: '',
  schema: null,
  job: null,
  evaluation: null,
};

let [render, isDue] = [() => {}, false];

export function onChange(draw) {
  render = draw;
}

export function update(part = state, changes = {}) {
  Object.assign(part, changes);
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    render();
  });
}
