// Draws the frames that _slider.py computed. It does no statistics.
(() => {
  const DASHES = { "-": "none", "--": "7 4", "-.": "9 3 2 3", ":": "2 3" };
  const MARGIN = { left: 58, right: 12, bottom: 42 };

  function add(parent, tag, attributes = {}, text = "") {
    const inSvg = tag === "svg" || parent instanceof SVGElement;
    const node = inSvg
      ? document.createElementNS("http://www.w3.org/2000/svg", tag)
      : document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  function drawLayer(svg, layer, pieces) {
    if (layer.kind === "Dots") {
      for (const [cx, cy] of pieces.flat()) {
        add(svg, "circle", { cx, cy, r: layer.radius, fill: layer.color });
      }
      return;
    }
    const filled = layer.kind === "Fill";
    add(svg, "path", {
      d: pieces.map((piece) => `M${piece.join("L")}${filled ? "Z" : ""}`).join(""),
      fill: filled ? layer.color : "none",
      "fill-opacity": 0.2,
      stroke: layer.color,
      "stroke-width": filled ? 1.3 : 2,
      "stroke-dasharray": DASHES[layer.linestyle],
      "stroke-linejoin": "round",
    });
  }

  function toPixels(steps, grid, width, height) {
    const points = [];
    for (let i = 0, x = 0, y = 0; i < steps.length; i += 2) {
      x += steps[i];
      y += steps[i + 1];
      points.push([((width * x) / grid).toFixed(1), (height * (1 - y / grid)).toFixed(1)]);
    }
    return points;
  }

  // Drawn at its real size, not scaled, so that the text stays legible on a phone.
  function drawPanel(parent, panel, layers, grid, room) {
    const [[x0, x1], [y0, y1]] = [panel.xlim, panel.ylim];
    const top = panel.title ? 28 : 10;
    let width = room - MARGIN.left - MARGIN.right;
    const aspect = panel.equal ? (y1 - y0) / (x1 - x0) : 0.9;
    const height = Math.min(width * aspect, 320);
    if (panel.equal) width = height / aspect;

    const svg = add(parent, "svg", {
      width: width + MARGIN.left + MARGIN.right,
      height: height + top + MARGIN.bottom,
    });
    const axes = add(svg, "g", { transform: `translate(${MARGIN.left} ${top})` });
    const write = (text, x, y, more) => add(axes, "text", { x, y, ...more }, text);
    const number = (tick) => String(tick).replace("-", "\u2212");
    for (const tick of panel.xticks) {
      const x = (width * (tick - x0)) / (x1 - x0);
      add(axes, "path", { d: `M${x} 0V${height}`, class: "pb-grid" });
      write(number(tick), x, height + 17);
    }
    for (const tick of panel.yticks) {
      const y = (height * (y1 - tick)) / (y1 - y0);
      add(axes, "path", { d: `M0 ${y}H${width}`, class: "pb-grid" });
      write(number(tick), -6, y + 4, { class: "pb-end" });
    }
    add(axes, "path", { d: `M0 0V${height}H${width}`, class: "pb-axis" });
    write(panel.title, width / 2, -12);
    write(panel.xlabel, width / 2, height + 36);
    write(panel.ylabel, -height / 2, 14 - MARGIN.left, { transform: "rotate(-90)" });

    const clipped = add(axes, "svg", { width, height, class: "pb-marks" });
    for (const layer of layers) {
      drawLayer(clipped, layer, layer.pieces.map((steps) => toPixels(steps, grid, width, height)));
    }
  }

  function drawLegend(legend, layers) {
    const labelled = new Map(layers.filter((l) => l.label).map((l) => [l.label, l]));
    const keys = {
      Line: [[0, 7], [28, 7]],
      Fill: [[1, 1], [27, 1], [27, 13], [1, 13]],
      Dots: [[14, 7]],
    };
    legend.replaceChildren();
    for (const [label, layer] of labelled) {
      const entry = add(legend, "span");
      const key = add(entry, "svg", { width: 28, height: 14, "aria-hidden": true });
      drawLayer(key, layer, [keys[layer.kind]]);
      add(entry, "span", {}, label);
    }
  }

  function start(root) {
    const data = JSON.parse(root.querySelector("script[type='application/json']").textContent);
    const live = add(root, "div", { class: "pb-live" });
    const picture = add(live, "div", { class: "pb-panels", role: "img", "aria-label": data.alt });
    const legend = add(live, "div", { class: "pb-legend" });
    const form = add(live, "div", { class: "pb-controls" });
    const readout = add(live, "div", { class: "pb-readout", "aria-live": "polite" });
    const sliders = data.controls.map(({ label, texts, start }) => {
      const row = add(form, "label");
      add(row, "span", {}, label);
      const range = { type: "range", min: 0, max: texts.length - 1, value: start };
      const input = add(row, "input", { ...range, "aria-label": label });
      input.setAttribute("data-lm-suppress-shortcuts", "true"); // or JupyterLab takes the arrow keys
      return { input, texts, shown: add(row, "span", { "aria-hidden": true }) };
    });

    let drawnWidth = 0;
    function draw() {
      let frame = 0;
      for (const { input, texts, shown } of sliders) {
        frame = frame * texts.length + input.valueAsNumber;
        shown.textContent = texts[input.value];
        input.setAttribute("aria-valuetext", texts[input.value]);
      }
      const [indices, text] = data.frames[frame];
      const layers = indices.map((i) => data.layers[i]);
      drawnWidth = live.clientWidth;
      const width = Math.max(drawnWidth, 240); // a folded figure has no width yet
      const room = Math.floor(width >= 560 ? width / data.panels.length : width) - 1;
      picture.replaceChildren();
      data.panels.forEach((panel, i) => {
        drawPanel(picture, panel, layers.filter((layer) => layer.panel === i), data.grid, room);
      });
      drawLegend(legend, layers);
      readout.textContent = text;
    }

    root.classList.add("pb-started");
    form.addEventListener("input", draw);
    new ResizeObserver(() => {
      if (live.clientWidth !== drawnWidth) requestAnimationFrame(draw);
    }).observe(live);
    draw();
  }

  document.querySelectorAll(".pb-slider:not(.pb-started)").forEach(start);
})();
