// Runs in Chromium, around the reports in narrow frames. Writes what it finds as JSON.

const wait = milliseconds => new Promise(done => setTimeout(done, milliseconds));

function textOutside(svg) {
  const frame = svg.getBoundingClientRect();
  return [...svg.querySelectorAll('text')].filter(text => {
    const box = text.getBoundingClientRect();
    return box.width > 0 && (box.left < frame.left - 1 || box.right > frame.right + 1 ||
                             box.top < frame.top - 1 || box.bottom > frame.bottom + 1);
  }).map(text => text.textContent);
}

async function tryReplay(figure) {
  const [button, slider] = [figure.querySelector('button'), figure.querySelector('input')];
  const state = () => ({
    time: figure.querySelector('output').textContent,
    key: [...figure.querySelectorAll('.key span')].map(entry => entry.textContent),
    fills: Object.fromEntries([...figure.querySelectorAll('circle')].map(
        circle => [circle.textContent, circle.getAttribute('fill')])),
    ringed: [...figure.querySelectorAll('circle:not([stroke="#fff"])')].map(
        circle => circle.textContent),
    button: button.textContent,
  });
  const first = state();
  slider.value = 1;
  slider.dispatchEvent(new Event('input'));
  const slid = state();
  button.click();
  const playing = state();
  await wait(15000);
  return {first, slid, playing, played: state()};
}

async function inspect(frame) {
  const page = frame.contentDocument;
  const charts = [...page.querySelectorAll('.charts svg')];
  const replay = page.getElementById('replay');
  return [frame.name, {
    heading: page.querySelector('h1').textContent,
    charts: charts.map(svg => svg.id),
    texts: charts.flatMap(svg => [...svg.querySelectorAll('text')].map(text => text.textContent)),
    outside: charts.flatMap(textOutside),
    smallest_font: Math.min(...charts.map(
        svg => svg.getAttribute('font-size') * svg.getScreenCTM().a)),
    scrolls_sideways: page.documentElement.scrollWidth > frame.clientWidth,
    links: page.querySelectorAll('.charts a[download$=".svg"]').length,
    foreign: page.querySelectorAll('img, [src], body script:not([type]):not(:last-of-type)').length,
    replay: replay && await tryReplay(replay),
  }];
}

window.onload = async () => {
  const found = await Promise.all([...document.querySelectorAll('iframe')].map(inspect));
  document.body.textContent = JSON.stringify(Object.fromEntries(found));
};
