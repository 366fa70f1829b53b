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
a { color: #005a8c; }
pre { overflow-x: auto; background: #f6f6f6; padding: 12px; font-size: 0.85em; }
pre.wrap { white-space: pre-wrap; }
th { text-align: left; font-weight: normal; color: #555; padding-right: 20px; vertical-align: top; }
@media print { figcaption a { display: none; } }
)css";

const std::string_view page_script = R"js(
for (const figure of document.querySelectorAll('.charts figure')) {
  const svg = figure.querySelector('svg');
  const file = new Blob([new XMLSerializer().serializeToString(svg)], {type: 'image/svg+xml'});
  const link = document.createElement('a');
  link.href = URL.createObjectURL(file);
  link.download = svg.id + '.svg';
  link.textContent = 'Save as SVG';
  figure.querySelector('figcaption').append(' ', link);
}
)js";

}  // namespace netspread
