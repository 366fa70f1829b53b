#include "report/page/assets.hpp"

namespace netspread {

const std::string_view page_style = R"css(
body { font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff;
       max-width: 1040px; margin: 0 auto; padding: 20px 12px 48px; overflow-wrap: anywhere; }
h1 { font-size: 1.4em; line-height: 1.3; margin: 0.2em 0; }
h2 { font-size: 1.15em; margin: 2em 0 0.6em; padding-top: 0.6em; border-top: 1px solid #ddd; }
header p { margin: 0.3em 0; font-size: 1.1em; }
header .source, figcaption, .caption { color: #555; font-size: 0.88em; }
.notes { background: #fff6e0; padding: 8px 12px 8px 30px; }
.charts { display: grid; gap: 28px 40px; margin-top: 28px;
          grid-template-columns: repeat(auto-fit, minmax(min(100%, 380px), 1fr)); }
figure { margin: 0; max-width: 600px; break-inside: avoid; }
figure svg { display: block; width: 100%; height: auto; }
figcaption { padding: 0 8px; }
a { color: #005a8c; white-space: nowrap; }
pre { overflow-x: auto; background: #f6f6f6; padding: 12px; font-size: 0.85em; }
pre.wrap { white-space: pre-wrap; }
th { text-align: left; font-weight: normal; color: #555; padding-right: 20px; vertical-align: top;
     overflow-wrap: normal; }
#replay { max-width: 720px; }
#replay svg { max-height: 75vh; margin: 8px 0; }
.controls { display: flex; gap: 12px; align-items: center; }
.controls button { font: inherit; min-width: 5em; padding: 6px; }
.controls input { flex: 1; min-width: 0; }
.controls output { min-width: 6em; font-variant-numeric: tabular-nums; }
.key span { display: inline-block; min-width: 6.5em; margin: 6px 8px 0 0; }
.key i { display: inline-block; width: 0.8em; height: 0.8em; border-radius: 50%; margin-right: 6px;
         box-sizing: border-box; }
@media print { figcaption a { display: none; } }
)css";

const std::string_view page_script = R"js(
function add(parent, tag, attributes = {}) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function offerSaving(figure) {
  const svg = figure.querySelector('svg');
  const caption = figure.querySelector('figcaption');
  caption.append(' ');
  const link = add(caption, 'a', {href: '#', download: svg.id + '.svg'});
  link.textContent = 'Save as SVG';
  link.onclick = () => {
    const text = new XMLSerializer().serializeToString(svg);
    link.href = URL.createObjectURL(new Blob([text], {type: 'image/svg+xml'}));
  };
}

// Returns a circle for each node.
function drawNetwork(svg, {labels, x, y, edges, spacing, groups = [], group_places}) {
  const radius = spacing ? Math.min(20, 0.38 * spacing)
                         : Math.max(6.5, Math.min(20, 170 / Math.sqrt(labels.length)));
  const margin = 1.3 * radius + 4;
  svg.setAttribute('viewBox', [-margin, -margin, 1000 + 2 * margin, Math.max(...y) + 2 * margin]);
  const path = edges.map((node, i) => `${i % 2 ? 'L' : 'M'}${x[node]},${y[node]}`).join('');
  add(svg, 'path', {d: path, stroke: spacing ? '#e0e0e0' : '#ccc',
                    'stroke-width': edges.length > 3000 ? 0.6 : 1.5});
  groups.forEach((name, i) => {
    const [x, y] = group_places[i];
    add(svg, 'text', {x, y, 'font-size': 28, 'text-anchor': 'middle'}).textContent = name;
  });
  return labels.map((label, i) => {
    const circle = add(svg, 'circle', {cx: x[i], cy: y[i], r: radius});
    add(circle, 'title').textContent = label;
    return circle;
  });
}

function startReplay(figure, replay) {
  const [button, slider, clock, key, svg] =
      ['button', 'input', 'output', '.key', 'svg'].map(part => figure.querySelector(part));
  const circles = drawNetwork(svg, replay);
  const names = [...replay.states, ...replay.statuses];
  const counts = replay.colours.map((colour, i) => {
    const entry = add(key, 'span');
    const {style} = add(entry, 'i');
    if (i < replay.states.length) style.background = colour;
    else style.border = `3px solid ${colour}`;
    return entry.appendChild(document.createTextNode(''));
  });
  const unit = replay.unit?.includes(' ') === false ? replay.unit : 'time';
  const last = slider.max = replay.frames.length - 1;
  let timer = null;

  function show(frame) {
    slider.value = frame;
    clock.textContent = `${unit} ${Number(replay.times[frame].toPrecision(6))}`;
    replay.counts[frame].forEach((count, state) => {
      counts[state].data = `${names[state]} ${count.toLocaleString('en')}`;
    });
    circles.forEach((circle, i) => {
      circle.setAttribute('fill', replay.colours[replay.frames[frame].charCodeAt(i) - 48]);
      const ring = (replay.status_frames?.[frame].charCodeAt(i) ?? 48) - 48;
      circle.setAttribute('stroke', ring ? replay.colours[replay.states.length + ring - 1] : '#fff');
      circle.setAttribute('stroke-width', ring ? 0.45 * circle.getAttribute('r') : 1);
    });
    if (frame === last) pause();
  }
  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = 'Play';
  }
  function play() {
    button.textContent = 'Pause';
    timer = setInterval(() => show(slider.valueAsNumber + 1), Math.min(500, 10000 / last));
    if (slider.valueAsNumber === last) show(0);
  }
  button.onclick = () => timer === null ? play() : pause();
  slider.oninput = () => show(slider.valueAsNumber);
  show(0);
}

const replay = JSON.parse(document.getElementById('pictures-data').textContent).replay;
if (replay?.frames) startReplay(document.getElementById('replay'), replay);
document.querySelectorAll('figure').forEach(offerSaving);
)js";

}  // namespace netspread
