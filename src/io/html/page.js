"use strict";

const MILLISECONDS_PER_FRAME = 120;
const PNG_DENSITY = 3;

const { lines, frames } = JSON.parse(document.getElementById("frames").textContent);
const slider = document.getElementById("time");
const play = document.getElementById("play");
let timer = null;

function showFrame() {
  const frame = frames[slider.valueAsNumber];
  for (const name of ["solution", "mesh"]) {
    const markup = frame[name].map((line) => lines[line]).join("\n");
    document.querySelector(`#${name} .sheet`).innerHTML = markup;
  }
  document.querySelector("output").textContent = `t = ${frame.time}`;
  slider.setAttribute("aria-valuetext", `t = ${frame.time}`);
}

function pause() {
  clearInterval(timer);
  timer = null;
  play.textContent = "Play";
}

function advance() {
  slider.valueAsNumber = (slider.valueAsNumber + 1) % frames.length;
  showFrame();
  if (slider.value === slider.max) pause();
}

function svgFile(svg) {
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

async function pngFile(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svgFile(svg));
  await image.decode();
  const canvas = document.createElement("canvas");
  canvas.width = PNG_DENSITY * image.width;
  canvas.height = PNG_DENSITY * image.height;
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((resolve) => canvas.toBlob(resolve, "image/png"));
}

function saveButton(figure, format, makeFile) {
  const button = document.createElement("button");
  button.textContent = format.toUpperCase();
  button.addEventListener("click", async () => {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await makeFile(figure.querySelector("svg")));
    link.download = `${figure.id}.${format}`;
    link.click();
    // The browser reads the file only after the click has returned.
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  });
  return button;
}

slider.addEventListener("input", () => {
  pause();
  showFrame();
});
play.addEventListener("click", () => {
  if (timer !== null) return pause();
  timer = setInterval(advance, MILLISECONDS_PER_FRAME);
  play.textContent = "Pause";
});
document.getElementById("controls").hidden = false;

for (const figure of document.querySelectorAll("figure")) {
  const caption = document.createElement("figcaption");
  caption.append("Save as", saveButton(figure, "svg", svgFile), saveButton(figure, "png", pngFile));
  figure.append(caption);
}
