// Draws the coordinator's numbers with Plotly, which brings zoom, hover and legends.
import { h } from './dom.js';

const config = {
  displaylogo: false,
  doubleClick: 'reset',
  showTips: false,
  modeBarButtonsToRemove: ['select2d', 'lasso2d', 'autoScale2d', 'zoomIn2d', 'zoomOut2d'],
};
const modes = { line: 'lines', dashed: 'lines', marked: 'lines+markers', dots: 'markers', ring: 'markers' };
const grey = '#566173';
const drawn = new Set();
const sizes = new ResizeObserver(changes =>
  changes.forEach(({ target }) => target.data && target.offsetWidth && Plotly.Plots.resize(target)),
);

// The page's policy lets no text become markup or a script. Plotly needs its own file, plain text, and its icons.
const plotlyFile = 'page/plotly.js';
window.trustedTypes?.createPolicy('default', {
  createScriptURL: url => (url === plotlyFile ? url : null),
  createHTML: text => (text.includes('<') ? null : text),
});
const library = new Promise((onload, onerror) =>
  document.head.append(Object.assign(document.createElement('script'), { src: plotlyFile, onload, onerror })),
);

// Plotly reads some tags in any text, and users' titles must stay text.
const plain = text => text?.replace(/[&<>%]/g, letter => `&#${letter.charCodeAt(0)};`);

// Options: onhover, onclick and onzoom; keepsZoom, for a plot whose numbers change under it; and properties for its node.
export const figure = (plot, options = {}) =>
  h(
    'figure',
    { key: plot.title },
    h('h2', {}, plot.title),
    h('div', {
      class: 'plot',
      role: 'img',
      'aria-label': `${plot.title}. ${plot.caption}`,
      draw: node => draw(node, plot, options),
      ...options.properties,
    }),
    h('figcaption', {}, plot.caption),
  );

export function releasePlots() {
  for (const node of [...drawn].filter(each => !each.isConnected)) {
    drawn.delete(node);
    sizes.unobserve(node);
    if (node.data) Plotly.purge(node);
  }
}

async function draw(node, plot, options) {
  node.options = options;
  if (node.plot === plot) return;
  node.plot = plot;
  await library;
  // A first drawing waits its turn, so that the text around it shows at once.
  if (!drawn.has(node)) await new Promise(resolve => setTimeout(resolve));
  if (node.plot !== plot || !node.isConnected) return;
  const isNew = !drawn.has(node);
  drawn.add(node);
  await Plotly.react(node, traces(plot), layout(plot, options), config);
  if (isNew && node.isConnected) listen(node);
  node.dispatchEvent(new Event('drawn', { bubbles: true }));
}

function listen(node) {
  sizes.observe(node);
  node.on('plotly_hover', ({ points }) => node.options.onhover?.(points[0]));
  node.on('plotly_click', ({ points }) => node.options.onclick?.(points[0]));
  node.on('plotly_relayout', changes => {
    if (Object.keys(changes).some(name => name.includes('range')))
      node.options.onzoom?.([...node.layout.xaxis.range, ...node.layout.yaxis.range]);
  });
}

function traces({ map, series, x, y, colour_bar: bar }) {
  const place = `${plain(x.title)}: %{x:.5~g}<br>${plain(y.title)}: %{y:.5~g}`;
  const levels = map && {
    type: 'heatmap',
    x: map.x,
    y: map.y,
    z: map.rows,
    zsmooth: 'fast',
    coloraxis: 'coloraxis',
    hoverongaps: false,
    hovertemplate: `${place}<br>${plain(bar.title)}: %{z:.2f}<extra></extra>`,
  };
  const curve = each => ({
    type: 'scatter',
    x: each.x,
    y: each.y,
    name: plain(each.name) ?? '',
    showlegend: each.name !== null,
    mode: modes[each.stroke] + (each.shows_labels ? '+text' : ''),
    text: each.labels ?? undefined,
    textposition: 'top center',
    textfont: { size: 9, color: grey },
    line: { color: each.colour, width: 1.5, dash: each.stroke === 'dashed' ? 'dash' : 'solid' },
    marker: each.values
      ? { size: 2 * each.size, color: each.values, coloraxis: 'coloraxis', line: { color: grey, width: 0.5 } }
      : {
          size: 2 * each.size,
          color: each.colour,
          symbol: each.stroke === 'ring' ? 'circle-open' : 'circle',
          line: { width: each.stroke === 'ring' ? 2 : 0 },
        },
    hoverinfo: x.is_hidden && !each.labels ? 'skip' : undefined,
    hovertemplate:
      [each.labels && 'element %{text}', !x.is_hidden && place, each.values && bar && `${plain(bar.title)}: %{marker.color:.3~g}`]
        .filter(Boolean)
        .join('<br>') + (each.name === null ? '<extra></extra>' : ''),
  });
  return [levels, ...series.map(curve)].filter(Boolean);
}

function layout(plot, { keepsZoom }) {
  const bar = plot.colour_bar;
  return {
    font: { family: 'system-ui, sans-serif', size: 12, color: '#1c2430' },
    margin: { l: 52, r: 12, t: 28, b: 44 },
    xaxis: axis(
      plot.x,
      plot.series.flatMap(each => each.x),
    ),
    yaxis: {
      ...axis(
        plot.y,
        plot.series.flatMap(each => each.y),
      ),
      ...(plot.is_to_scale && { scaleanchor: 'x' }),
    },
    hovermode: 'closest',
    showlegend: plot.series.some(each => each.name !== null),
    legend: { orientation: 'h', yref: 'container', y: 0, yanchor: 'bottom', x: 0, maxheight: 0.3 },
    annotations: plot.texts.map(({ text, x, y }) => ({ text: plain(text), x, y, showarrow: false })),
    uirevision: keepsZoom ? plot.title : undefined,
    ...(bar && {
      coloraxis: {
        cmin: bar.min,
        cmax: bar.max,
        colorscale: bar.colours.map((colour, i) => [i / (bar.colours.length - 1), colour]),
        colorbar: { title: { text: plain(bar.title), side: 'right' }, thickness: 12, outlinewidth: 0 },
      },
    }),
  };
}

function axis({ title, min, max, is_log: isLog, is_hidden: isHidden }, values) {
  // Over a decade or two, Plotly would label every digit, and the labels would collide.
  const ratio = isLog ? Math.max(...values) / Math.min(...values.filter(value => value > 0)) : 0;
  const range = [min, max].map(end => (end !== null && isLog ? Math.log10(end) : end));
  return {
    title: { text: plain(title), standoff: 6 },
    type: isLog ? 'log' : 'linear',
    dtick: ratio === 1 || (ratio > 5 && ratio < 1000) ? 'D2' : undefined,
    minorloglabels: 'complete',
    visible: !isHidden,
    ...((min ?? max) !== null && { range }),
    constrain: 'domain',
    zeroline: false,
    showline: true,
    mirror: true,
    linecolor: grey,
    gridcolor: '#e6e9ee',
    automargin: true,
    exponentformat: 'e',
  };
}
