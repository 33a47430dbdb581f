// Sorts and filters the table of classes, and draws the class that is chosen.
// Users' words reach the page as text nodes only.
"use strict";
const section = document.getElementById("classes");
const data = JSON.parse(section.querySelector("script").textContent);
const body = section.querySelector("tbody"), rows = [...body.rows];
const COLOURS = ["#0072b2", "#009e73", "#e69f00", "#d55e00", "#cc79a7", "#56b4e9"], GREY = "#59636e";
const colour = (k) => COLOURS[k % COLOURS.length];

function make(tag, attributes, ...children) {
  const drawn = ["svg", "path", "text"].includes(tag);
  const node = document.createElementNS(`http://www.w3.org/${drawn ? "2000/svg" : "1999/xhtml"}`, tag);
  for (const [key, value] of Object.entries(attributes)) node.setAttribute(key, value);
  node.append(...children);
  return node;
}

// Abramowitz and Stegun, 26.2.16.
function normal(z) {
  const t = 1 / (1 + 0.33267 * Math.abs(z));
  const tail = Math.exp(-z * z / 2) / 2.506628 * t * (0.4361836 + t * (0.937298 * t - 0.1201676));
  return z < 0 ? tail : 1 - tail;
}

// A linear axis starts at 0.
function axis(values, log, from, to) {
  const high = Math.max(...values), low = log ? Math.min(...values) : 0, f = log ? Math.log : Number;
  const decade = 10 ** Math.floor(Math.log10(log ? low : high / 5)), factors = high / low > 300 ? [1] : [1, 2, 5];
  const step = decade * [1, 2, 5, 10].find((n) => n * decade >= high / 6);
  const ticks = [...Array(9).keys()].flatMap((n) => log ? factors.map((m) => m * decade * 10 ** n) : n * step);
  const at = (x) => from + (to - from) * (f(x) - f(low)) / (f(high) - f(low));
  return { at, ticks: ticks.map((x) => +x.toPrecision(3)).filter((x) => x >= low && x <= high) };
}

// A series is {x, y, colour, dots}.
function plot(title, [xLabel, yLabel], [xLog, yLog], series, caption) {
  const x = axis(series.flatMap((s) => s.x), xLog, 64, 505), y = axis(series.flatMap((s) => s.y), yLog, 250, 10);
  const text = (words, x, y, more) => make("text", { x, y, "text-anchor": "middle", ...more }, String(words));
  const path = (d, stroke, width) => make("path", { d, stroke, "stroke-width": width });
  const points = (s) => s.x.map((v, i) => `${s.dots || !i ? "M" : "L"}${x.at(v)} ${y.at(s.y[i])}${s.dots ? "h0" : ""}`);
  const svg = make("svg", { viewBox: "0 0 520 295", role: "img", "aria-label": `${yLabel} against ${xLabel}` },
    ...x.ticks.flatMap((v) => [path(`M${x.at(v)} 10V250`, "#e6e9ed", 1), text(v, x.at(v), 266)]),
    ...y.ticks.flatMap((v) => [path(`M64 ${y.at(v)}H505`, "#e6e9ed", 1), text(v, 59, y.at(v) + 4, { "text-anchor": "end" })]),
    path("M64 10V250H505", GREY, 1), text(xLabel, 285, 288), text(yLabel, -130, 12, { transform: "rotate(-90)" }),
    ...series.map((s) => path(points(s).join(""), s.colour, s.dots ? 5 : 2)));
  return make("figure", {}, make("h4", {}, title), svg, make("figcaption", { class: "caption" }, caption));
}

function figures(c) {
  const [low, high] = c.range, x = [...Array(81).keys()].map((n) => low * (high / low) ** (n / 80));
  const curves = c.medians.map((m, k) => m && x.map((v) => normal(Math.log(v / m) / c.betas[k])));
  const cloud = c.thresholds.map((d, k) => ({ x: c.range, y: [d, d], colour: colour(k) }));
  const top = 1.5 * c.thresholds.at(-1), part = (keep) => (c.level ?? []).flatMap((_, i) => keep(c.demand[i]) ? i : []);
  for (const [own, tint] of [[part((d) => d && d < top), GREY], [part((d) => !d || d >= top), "#7b3294"]]) {
    cloud.push({ x: own.map((i) => c.level[i]), y: own.map((i) => Math.min(c.demand[i] || top, top)), colour: tint, dots: true });
  }
  if (c.line.length) cloud.push({ x: c.range, y: c.range.map((v) => Math.exp(c.line[0]) * v ** c.line[1]), colour: "#222" });
  const unit = { x: c.range, y: [0, 1], colour: "none" };
  const loss = (i) => c.loss_ratios.reduce((sum, r, k) => sum + (r - (c.loss_ratios[k - 1] ?? 0)) * curves[k][i], 0);
  return [
    plot("Capacity curve", ["Sd (m)", "Sa (g)"], [], [{ x: [0, ...c.sd], y: [0, ...c.sa], colour: "#222" }], ""),
    plot("Cloud", [c.x, c.y], [true, true], cloud,
      "A sample of the analyses, the thresholds and the regression. Purple points are censored or collapsed."),
    curves.some(Boolean) ? plot("Fragility", [c.x, "Probability"], [true],
      [unit, ...curves.flatMap((y, k) => y ? { x, y, colour: colour(k) } : [])], "") : "",
    curves.every(Boolean) ? plot("Vulnerability", [c.x, "Mean loss ratio"], [true],
      [unit, { x, y: x.map((_, i) => loss(i)), colour: "#222" }], "") : "",
  ];
}

function show(row) {
  const c = data.classes[rows.indexOf(row)];
  for (const other of rows) other.classList.toggle("chosen", other === row);
  const columns = [[`Threshold: ${c.y}`, c.thresholds], ["Median", c.medians], ["β", c.betas], ["Loss ratio", c.loss_ratios]];
  if (c.rates) columns.push(["Annual rate", c.rates.map((rate) => rate?.toExponential(2))]);
  const states = data.states.map((name, k) => make("tr", {},
    make("td", { class: "text" }, make("span", { style: `color: ${colour(k)}` }, "■ "), name),
    ...columns.map(([, values]) => make("td", {}, String(values[k] ?? "-")))));
  const head = make("tr", {}, make("th", { class: "text" }, "State"), ...columns.map(([name]) => make("th", {}, name)));
  document.getElementById("class").replaceChildren(
    make("h3", {}, row.cells[0].textContent), make("p", {}, c.text),
    ...c.warnings.map((n) => make("p", { class: "notes warning" }, data.warnings[n].replaceAll("`", ""))),
    make("div", { class: "table" }, make("table", {}, head, ...states)),
    make("div", { class: "figures" }, ...figures(c)));
}

// A bound sorts by its number, and a dash comes last.
function sort(heading) {
  const sign = heading.ariaSort === "ascending" ? -1 : 1, words = new Intl.Collator("en", { numeric: true });
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const value = (row) => parseFloat(text(row).replace(/[<>,]/g, ""));
  body.append(...[...rows].sort(heading.className === "text" ? (a, b) => sign * words.compare(text(a), text(b))
    : (a, b) => isNaN(value(a)) - isNaN(value(b)) || sign * (value(a) - value(b)) || 0));
}

section.querySelector("thead").onclick = (event) => sort(event.target.closest("th"));
body.onclick = (event) => show(event.target.closest("tr"));
section.querySelector("input").oninput = ({ target }) => {
  for (const row of rows) row.hidden = !row.textContent.toLowerCase().includes(target.value.toLowerCase());
};
show(rows[0]);
