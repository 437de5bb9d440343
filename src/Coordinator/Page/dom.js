// Views describe what they show, and patch makes the document agree. Children are nodes or text, never parsed as markup.

export function h(tag, properties = {}, ...children) {
  // An absent child keeps its place, so that its neighbours keep their nodes, and with them focus and caret.
  const described = children.flat(Infinity).map(child => (child === false ? '' : (child ?? '')));
  return { tag, properties, children: described.map(child => (typeof child === 'object' ? child : String(child))) };
}

// Besides attributes and handlers, a node may have a key, which tells it from others of its tag, and `draw`, which fills it itself.
export function patch(parent, children) {
  children.forEach((child, i) => {
    let node = parent.childNodes[i];
    if (!node || !fits(node, child)) {
      const fresh = typeof child === 'string' ? document.createTextNode('') : document.createElement(child.tag);
      parent.insertBefore(fresh, node ?? null);
      node?.remove();
      node = fresh;
    }
    if (typeof child !== 'string') fill(node, child);
    else if (node.data !== child) node.data = child;
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

const fits = (node, child) =>
  typeof child === 'string'
    ? node.nodeType === Node.TEXT_NODE
    : node.localName === child.tag && node.described.key === child.properties.key;

function fill(node, { properties, children }) {
  const before = node.described ?? {};
  node.described = properties;
  for (const name of Object.keys({ ...before, ...properties })) {
    if (!['key', 'draw', 'value', 'checked'].includes(name) && before[name] !== properties[name]) set(node, name, properties[name]);
  }
  if (properties.draw) properties.draw(node);
  else patch(node, children);
  // The user changes these two, so they are compared with the node. A select needs its options first.
  for (const name of ['value', 'checked']) {
    if (name in properties && String(node[name]) !== String(properties[name])) node[name] = properties[name];
  }
}

function set(node, name, value) {
  // A handler's result is dropped, since false would cancel its event.
  if (name.startsWith('on')) node[name] = value ? event => void value(event) : null;
  else if (value === false || value === null || value === undefined) node.removeAttribute(name);
  else node.setAttribute(name, value === true && !name.startsWith('aria-') ? '' : value);
}
