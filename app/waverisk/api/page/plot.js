// A plot as a picture, with the value of the nearest point under the pointer or the arrow keys.

import { element } from "./view.js";

const REACH = 40; // pixels

export function plotOf(svg, title) {
  const points = JSON.parse(new DOMParser().parseFromString(svg, "image/svg+xml").getElementById("values").textContent);
  const image = element("img", { alt: title, src: URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" })) });
  const [dot, tip] = [element("span", { className: "dot", hidden: true }), element("span", { className: "tip", role: "status", hidden: true })];
  const frame = element("div", { className: "plot" }, image, dot, tip);
  let shown = -1;

  function show(index) {
    dot.hidden = tip.hidden = (shown = index) < 0;
    if (index < 0) return;
    const [x, y, text] = points[index];
    tip.textContent = text;
    for (const mark of [dot, tip]) Object.assign(mark.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    tip.style.translate = `${-100 * x}% ${y > 0.35 ? "calc(-100% - 10px)" : "10px"}`;
  }

  frame.onpointermove = frame.onpointerdown = ({ clientX, clientY }) => {
    const box = image.getBoundingClientRect();
    const distances = points.map(([x, y]) => Math.hypot(box.left + x * box.width - clientX, box.top + y * box.height - clientY));
    show(distances.indexOf(distances.reduce((least, each) => Math.min(least, each), REACH)));
  };
  frame.onpointerleave = frame.onblur = () => show(-1);
  frame.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1, PageDown: 20, PageUp: -20 }[event.key];
    if (!step) return;
    event.preventDefault();
    show((Math.max(shown, step > 0 ? -1 : 0) + step + 20 * points.length) % points.length);
  };
  if (points.length) Object.assign(frame, { tabIndex: 0, role: "group", ariaLabel: `${title}. The left and right arrow keys read its values.` });
  return frame;
}
