// What may be typed at the caret, by the JSON Schema of jobs.

const tokens = /"?([\w.-]+)"?:(?=\s|$)|"[^"]*"|'[^']*'|[{}[\],]/g;

// The word that is being typed, and the keys or values that it could become. root is the schema of the whole text.
export function completions(root, text, caret) {
  const before = text.slice(0, caret);
  const word = /[\w.-]*$/.exec(before.slice(-80))[0].replace(/^-/, '');
  if (/(^|\s)#/.test(before.slice(before.lastIndexOf('\n') + 1))) return { word, options: [] };
  const { path, key } = position(before.slice(0, before.length - word.length));
  const inside = path.reduce(propertyOf, [root]);
  const options = key === null ? [...keysOf(inside), ...valuesOf(inside)] : valuesOf(propertyOf(inside, key));
  const isTaken = ({ name, isKey }) => isKey && path.length === 0 && new RegExp(`^${name}:`, 'm').test(text);
  const fitting = options.filter(option => option.name.startsWith(word) && (option.isKey || option.name !== word) && !isTaken(option));
  return { word, options: [...new Map(fitting.map(option => [option.name, option])).values()] };
}

export function schemaOfJob(schema, text) {
  const kind = /^[\s{]*"?kind"?:\s*["']?([\w-]+)/m.exec(text)?.[1];
  const kinds = schema.oneOf.map(each => each.properties.kind.enum[0]);
  return (
    schema.oneOf[kinds.indexOf(kind)] ?? { properties: { kind: { enum: kinds, description: schema.oneOf[0].properties.kind.description } } }
  );
}

// The keys that lead to the end of this text, and the key whose value is being typed there, if one is.
function position(text) {
  let [blocks, flows, key, indent] = [[], [], null, 0];
  text.split('\n').forEach((line, i, lines) => {
    const bare = line.replace(/(^|\s)#.*/, '');
    if (bare.trim() === '' && i < lines.length - 1) return;
    if (flows.length === 0) {
      const depth = /^[\s-]*/.exec(bare)[0].length;
      blocks = [...blocks, { key, indent }].filter(block => block.key !== null && block.indent < depth);
      [key, indent] = [null, depth];
    }
    for (const [token, name] of bare.matchAll(tokens)) {
      if ('{['.includes(token)) flows.push(key);
      if ('}]'.includes(token)) flows.pop();
      if (name || token.length === 1) key = name ?? null;
    }
  });
  return { path: [...blocks.map(block => block.key), ...flows].filter(name => name !== null), key };
}

// A value may have several forms, and a list stands for its items.
const forms = schema => (schema ? [schema, ...(schema.anyOf ?? []).flatMap(forms), ...forms(schema.items)] : []);

const propertyOf = (schemas, name) =>
  schemas
    .flatMap(forms)
    .map(schema => schema.properties?.[name])
    .filter(Boolean);

const keysOf = schemas =>
  schemas
    .flatMap(forms)
    .flatMap(schema => Object.entries(schema.properties ?? {}))
    .map(([name, { description }]) => ({ name, description, isKey: true }));

const valuesOf = schemas =>
  schemas
    .flatMap(forms)
    .flatMap(schema => (schema.type === 'boolean' ? ['true', 'false'] : (schema.enum ?? [])))
    .map(name => ({ name, isKey: false }));
