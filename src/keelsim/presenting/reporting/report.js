// Draws the time histories that charts.py wrote, keeps their time axes together, and finds events.
"use strict";

(() => {
  const data = JSON.parse(document.getElementById("chart-data").textContent);
  findEvents();
  addEventListener("beforeprint", () => {
    for (const folded of document.querySelectorAll("details")) folded.open = true;
  });
  if (!data.rows.length) return void (document.body.dataset.drawn = "");

  // Each word of a search must stand in the event's time, unit or message.
  function findEvents() {
    for (const box of document.querySelectorAll("input[data-run]")) {
      const { kinds, rows, most } = data.events[box.dataset.run];
      const [count, body] = [".count", "tbody"].map((k) => box.parentElement.querySelector(k));
      box.addEventListener("input", () => {
        const words = box.value.toLowerCase().split(" ");
        const found = rows.filter(([, when, kind]) => {
          const text = [when, ...kinds[kind]].join(" ").toLowerCase();
          return words.every((word) => text.includes(word));
        });
        const cut = found.length > most ? `; the first ${most} are listed` : "";
        count.textContent = `${found.length} of ${rows.length} events${cut}.`;
        body.replaceChildren();
        for (const [time, when, kind] of found.slice(0, most)) {
          const row = body.insertRow();
          const link = add(row.insertCell(), "a", "", when);
          [link.href, link.dataset.time] = ["#time-histories", time];
          for (const text of kinds[kind]) row.insertCell().textContent = text;
        }
      });
    }
  }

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
  const [MOST_MARKS, PRINTED_WIDTH] = [30, 690];
  const moments = data.events.map((run) => [...new Set(run.rows.map(([time]) => time))]);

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

  // The events in view, unless they are so many that their marks would hide the lines.
  function marks(chart, [from, to]) {
    const seen = chart.events.map((x) => x / data.clock.seconds).filter((x) => from <= x && x <= to);
    return (seen.length > MOST_MARKS ? [] : seen).map((x) => ({
      type: "line", yref: "paper", y0: 0, y1: 1, layer: "below", x0: x, x1: x,
      line: { color: "#8c8c8c", width: 1, dash: "dot" },
    }));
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
      shapes: marks(chart, whole),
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
    if (data.runs.length === 1) return chart(panel, named(row.runs[0]), moments[0]);
    panel.classList.add("compared");
    if (names.length === 1) {
      const traces = row.runs.flatMap((run, k) => run.map((l) => trace(l, data.runs[k].label, k)));
      return chart(panel, traces, [...new Set(moments.flat())]);
    }
    const columns = add(panel, "div", "runs");
    row.runs.forEach((lines, k) => {
      const column = add(columns, "div", "panel");
      add(column, "p", "run", data.runs[k].label);
      if (lines.length) chart(column, named(lines), moments[k]);
      else add(column, "p", "hint", "Not in this run.");
    });
  }

  let span = whole;
  function show(next) {
    span = [...next];
    for (const chart of charts) {
      Plotly.update(chart.element, {}, {
        "xaxis.range": [...span],
        "yaxis.range": fitted(chart, span),
        shapes: marks(chart, span),
      });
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

  document.addEventListener("click", ({ target }) => {
    if (!target.dataset?.time) return;
    const [moment, width] = [target.dataset.time / data.clock.seconds, whole[1] / 50];
    show([Math.max(moment - width / 4, 0), Math.min(moment + width, whole[1])]);
  });
  // A chart is not drawn again in time for printing, so it keeps its size and is scaled.
  addEventListener("beforeprint", () => {
    for (const { element } of charts) {
      const width = element.querySelector("svg").width.baseVal.value;
      element.style.cssText = `width: ${width}px; zoom: ${Math.min(PRINTED_WIDTH / width, 0.85)}`;
    }
  });
  addEventListener("afterprint", () => charts.forEach(({ element }) => (element.style.cssText = "")));
  Promise.all(drawn).then(() => (document.body.dataset.drawn = ""));
})();
