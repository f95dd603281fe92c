// Draws the time histories that charts.py wrote, and keeps their time axes together.
"use strict";

(() => {
  const data = JSON.parse(document.getElementById("chart-data").textContent);
  if (!data.rows.length) return;

  const COLOURS = [
    "#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#7f7f7f",
    "#bcbd22", "#17becf",
  ];
  const CONFIG = {
    responsive: true,
    displaylogo: false,
    showTips: false,
    doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
  };
  const whole = [0, (data.end || 1) / data.clock.seconds];
  const charts = [];

  // Plotly reads a few tags in names, and templates such as %{x}.
  const asText = (text) => text.replace(/[&<>%]/g, (c) => `&#${c.charCodeAt(0)};`);

  function add(parent, name, className, text = "") {
    const element = parent.appendChild(document.createElement(name));
    return Object.assign(element, { className, textContent: text });
  }

  function points(line) {
    const bytes = (index) => Uint8Array.from(atob(data.arrays[index]), (c) => c.charCodeAt(0)).buffer;
    const [time, values] = [bytes(line.time), bytes(line.values)];
    const Values = values.byteLength === time.byteLength ? Float64Array : Float32Array;
    return { x: new Float64Array(time).map((t) => t / data.clock.seconds), y: new Values(values) };
  }

  function trace(line, name, colour) {
    const { x, y } = line.points;
    return {
      x, y,
      name: asText(name),
      mode: line.dots ? "markers" : x.length < 3 ? "lines+markers" : "lines",
      ...(line.dots && { marker: { size: x.length < 300 ? 6 : 2.5, color: COLOURS[colour % COLOURS.length] }, zorder: -1 }),
      line: {
        width: 1.2,
        color: COLOURS[colour % COLOURS.length],
        dash: colour < COLOURS.length ? "solid" : "dot",
      },
    };
  }

  // The range of some lines between two times, with the points just outside. Rounding noise is
  // not magnified.
  function extent(lines, [from, to]) {
    let [low, high] = [Infinity, -Infinity];
    for (const { x, y } of lines) {
      for (let k = 0; k < x.length; k++) {
        if (x[k + 1] <= from || x[k - 1] >= to || !Number.isFinite(y[k])) continue;
        [low, high] = [Math.min(low, y[k]), Math.max(high, y[k])];
      }
    }
    if (low > high) return [0, 1];
    const middle = (low + high) / 2;
    const half = Math.max(0.54 * (high - low), 1e-3 * Math.abs(middle)) || 1;
    return [middle - half, middle + half];
  }

  // The charts of a row share their vertical range, which follows the lines that are shown.
  function fitted(chart, span) {
    const traces = charts.filter((other) => other.row === chart.row).flatMap((c) => c.traces);
    return extent(traces.filter((t) => t.visible !== "legendonly"), span);
  }

  function layout(chart) {
    const axis = { gridcolor: "#e4e4e4", zeroline: false, hoverformat: ".6~g", automargin: true };
    return {
      margin: { l: 62, r: 10, t: 26, b: 38 },
      font: { family: "system-ui, sans-serif", size: 11 },
      showlegend: chart.traces.length > 1 || data.runs.length > 1,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
      hovermode: "x unified",
      xaxis: { ...axis, title: { text: `time [${data.clock.unit}]${data.from}`, standoff: 4 }, range: [...whole] },
      yaxis: {
        ...axis,
        title: { text: asText(chart.row.unit), standoff: 4 },
        range: fitted(chart, whole),
        fixedrange: true,
        exponentformat: "e",
        minexponent: 6,
      },
      shapes: chart.events.map((seconds) => ({
        type: "line", yref: "paper", y0: 0, y1: 1, layer: "below",
        x0: seconds / data.clock.seconds, x1: seconds / data.clock.seconds,
        line: { color: "#8c8c8c", width: 1, dash: "dot" },
      })),
    };
  }

  // Runs with one line each share a chart. Others get a chart each, with one colour to a name.
  function addRow(row) {
    const panel = add(document.getElementById("charts"), "div", "panel");
    add(panel, "h3", "", row.title);
    const chart = (parent, traces, events) =>
      charts.push({ row, traces, events, element: add(parent, "div", "chart") });
    for (const line of row.runs.flat()) line.points = points(line);
    const names = [...new Set(row.runs.flat().map((line) => line.name))];
    const named = (lines) => lines.map((line) => trace(line, line.name, names.indexOf(line.name)));
    if (data.runs.length === 1) return chart(panel, named(row.runs[0]), data.runs[0].events);
    panel.classList.add("compared");
    if (names.length === 1) {
      const traces = row.runs.flatMap((run, k) => run.map((l) => trace(l, data.runs[k].label, k)));
      return chart(panel, traces, [...new Set(data.runs.flatMap((run) => run.events))]);
    }
    const columns = add(panel, "div", "runs");
    row.runs.forEach((lines, k) => {
      const column = add(columns, "div", "panel");
      add(column, "p", "run", data.runs[k].label);
      if (lines.length) chart(column, named(lines), data.runs[k].events);
      else add(column, "p", "hint", "Not in this run.");
    });
  }

  let span = whole;
  function show(next) {
    span = [...next];
    for (const chart of charts) {
      Plotly.update(chart.element, {}, { "xaxis.range": [...span], "yaxis.range": fitted(chart, span) });
    }
  }

  data.rows.forEach(addRow);
  const drawn = charts.map(async (chart) => {
    await Plotly.newPlot(chart.element, chart.traces, layout(chart), CONFIG);
    chart.element.on("plotly_relayout", (change) => {
      if (Object.keys(change).some((key) => key.startsWith("xaxis."))) {
        show(chart.element.layout.xaxis.range);
      }
    });
    chart.element.on("plotly_restyle", () => show(span));
  });

  for (const link of document.querySelectorAll("a[data-time]")) {
    link.addEventListener("click", () => {
      const [moment, width] = [link.dataset.time / data.clock.seconds, whole[1] / 50];
      show([Math.max(moment - width / 4, 0), Math.min(moment + width, whole[1])]);
    });
  }
  Promise.all(drawn).then(() => (document.body.dataset.drawn = ""));
})();
