"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const slider = document.getElementById("x");
const button = document.getElementById("play");
const [first, last] = data.range;
const STROKE = 4000; // milliseconds from one end of the range to the other

// A pose at which the profile does not exist has no values, and what needs them is hidden.
function show() {
  const pose = Math.round(((slider.value - first) / (last - first)) * (data.readout.length - 1));
  for (const shape of document.querySelectorAll("[data-mover]")) {
    const at = data.movers[shape.dataset.mover][pose];
    shape.style.visibility = at ? "" : "hidden";
    if (at) shape.setAttribute("transform", `translate(${at[0]} ${at[1]}) rotate(${at[2]})`);
  }
  for (const line of document.querySelectorAll("[data-line]")) {
    const ends = data.lines[line.dataset.line][pose];
    line.style.visibility = ends ? "" : "hidden";
    if (ends) ["x1", "y1", "x2", "y2"].forEach((name, k) => line.setAttribute(name, ends[k]));
  }
  if (data.wound) {
    const { points, fromStart } = data.wound;
    const lying = fromStart ? points.slice(0, pose + 1) : points.slice(pose);
    document.getElementById("wound").setAttribute("points", lying.join(" "));
  }
  for (const cursor of document.querySelectorAll(".cursor")) {
    cursor.setAttribute("transform", `translate(${data.cursor[pose]})`);
  }
  document.getElementById("readout").textContent = data.readout[pose];
}

let request = null;

function pause() {
  cancelAnimationFrame(request);
  request = null;
  button.textContent = "Play";
}

function play() {
  const share = (slider.value - first) / (last - first);
  const began = performance.now() - (Math.acos(1 - 2 * share) / Math.PI) * STROKE;
  const step = (now) => {
    slider.value = first + ((last - first) * (1 - Math.cos(((now - began) / STROKE) * Math.PI))) / 2;
    show();
    request = requestAnimationFrame(step);
  };
  request = requestAnimationFrame(step);
  button.textContent = "Pause";
}

button.addEventListener("click", () => (request === null ? play() : pause()));
slider.addEventListener("input", () => {
  pause();
  show();
});
show();
