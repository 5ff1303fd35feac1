// Draws the scene with plotly.js, in two panes that share one camera.
// Names are only ever set as `textContent`, so that none is read as markup.

const $ = (selector) => document.querySelector(selector);
const { heading, reach, shapes } = JSON.parse($("#scene").textContent);
const panes = [...document.querySelectorAll("figure")].map((figure) => ({
  figure,
  caption: figure.querySelector("figcaption"),
  view: figure.querySelector(".view"),
}));

const OWN_COLOURS = ["#1f77b4", "#ff7f0e"];
const LEFT_OUT = "#969696";
const CROWD = 4000;
const AXES = ["x", "y", "z"];
const HOME = {
  eye: { x: 0, y: 0, z: 1.55 },
  up: { x: 0, y: 1, z: 0 },
  center: { x: 0, y: 0, z: 0 },
};
let camera = HOME;

const frameOf = (shape) => shape.frames[Math.min($("#slider").value, shape.frames.length - 1)];

function coloursOf(side) {
  const { colours, partners } = shapes[side];
  if ($("#carried").checked) return colours;
  return partners.map((partner) => (partner ? OWN_COLOURS[side] : LEFT_OUT));
}

/** A surface if the shape has faces, and else its points and bonds. */
function tracesOf(side) {
  const { faces, bonds, labels } = shapes[side];
  const [x, y, z] = frameOf(shapes[side]).axes;
  const color = coloursOf(side);
  const points = { x, y, z, meta: side, hoverinfo: "none" };
  if (faces.length) {
    const [i, j, k] = [0, 1, 2].map((corner) => faces.map((face) => face[corner]));
    const normals = { facenormalsepsilon: 0, vertexnormalsepsilon: 0 };
    const lighting = { ambient: 0.55, diffuse: 0.6, specular: 0.1, ...normals };
    const lightposition = { x: 1e4, y: 2e4, z: 1e5 };
    return [{ ...points, type: "mesh3d", i, j, k, vertexcolor: color, lighting, lightposition }];
  }
  // A line that ran into an atom would cover its label.
  const inset = labels.length ? 0.2 : 0;
  const near = (own, other) => own + inset * (other - own);
  const alongBonds = (at) => bonds.flatMap(([a, b]) => [near(at[a], at[b]), near(at[b], at[a]), null]);
  const bondColours = bonds.flatMap(([a, b]) => [color[a], color[b], LEFT_OUT]);
  const lines = {
    type: "scatter3d",
    mode: "lines",
    hoverinfo: "skip",
    x: alongBonds(x),
    y: alongBonds(y),
    z: alongBonds(z),
    line: { color: bondColours, width: x.length > 500 ? 3 : 9 },
  };
  const dots = {
    ...points,
    type: "scatter3d",
    mode: labels.length ? "markers+text" : "markers",
    // plotly.js would take `<b>` for a style and `&lt;` for a sign; an invisible joiner breaks both.
    text: labels.map((label) => label.replace(/[<&]/g, "$&\u2060")),
    textposition: "middle center",
    textfont: { size: 12, color: "#282828" },
    marker: {
      color,
      opacity: 1,
      size: labels.length ? 7 : Math.min(7, (bonds.length ? 20 : 30) / x.length ** 0.33),
      // A circle takes dozens of triangles.
      symbol: x.length > CROWD ? "square" : "circle",
      line: { color: "#505050", width: x.length > CROWD ? 0 : 1 },
    },
  };
  return bonds.length ? [lines, dots] : [dots];
}

function layout() {
  const axis = () => ({ visible: false, showspikes: false, range: [-1.05 * reach, 1.05 * reach] });
  const axes = { xaxis: axis(), yaxis: axis(), zaxis: axis() };
  return {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    showlegend: false,
    scene: { ...axes, aspectmode: "cube", dragmode: "orbit", camera: structuredClone(camera) },
  };
}

function captionOf(side) {
  const caption = document.createElement("span");
  caption.textContent = frameOf(shapes[side]).name;
  if (!$("#carried").checked) caption.style.color = OWN_COLOURS[side];
  return caption;
}

async function draw() {
  const sides = [...shapes.keys()];
  const groups = $("#overlay").checked ? [sides] : sides.map((side) => [side]);
  panes.forEach(({ figure }, place) => (figure.hidden = place >= groups.length));
  for (const [place, group] of groups.entries()) {
    const { caption, view } = panes[place];
    caption.replaceChildren(...group.map(captionOf));
    const size = { width: view.clientWidth, height: view.clientHeight };
    const config = { displayModeBar: false, scrollZoom: false };
    await Plotly.react(view, group.flatMap(tracesOf), { ...layout(), ...size }, config);
  }
}

let following = false;

/** Gives the camera to every pane but the one that is being dragged. */
function look(from, dragged) {
  if (!from || following) return;
  camera = { eye: from.eye, up: from.up, center: from.center };
  following = true;
  const others = panes.filter(({ figure, view }) => !figure.hidden && view !== dragged);
  const turn = ({ view }) => Plotly.relayout(view, { "scene.camera": structuredClone(camera) });
  Promise.all(others.map(turn)).finally(() => (following = false));
}

function zoom(event) {
  event.preventDefault();
  const { eye, center } = camera;
  const notches = event.deltaY / (event.deltaMode ? 3 : 100);
  const factor = 1.2 ** Math.max(-1, Math.min(1, notches));
  const moved = AXES.map((axis) => [axis, center[axis] + factor * (eye[axis] - center[axis])]);
  look({ ...camera, eye: Object.fromEntries(moved) });
}

function nameOf(side, point) {
  const name = shapes[side].names[point];
  return `${name ? `${name}, ` : ""}point ${point} of ${frameOf(shapes[side]).name}`;
}

function describe({ points: [{ data, pointNumber }] }) {
  const side = data.meta;
  const partner = shapes[side].partners[pointNumber];
  const lines = [nameOf(side, pointNumber)];
  if (partner) {
    const [point, percent] = partner;
    lines.push(`↔ ${nameOf(1 - side, point)}${percent < 100 ? ` (${percent}% of its mass)` : ""}`);
  } else if (partner === null) {
    lines.push("left out of the matching");
  }
  $("#tip").textContent = lines.join("\n");
  $("#tip").hidden = false;
}

function placeTip({ clientX, clientY }) {
  const onLeft = clientX < innerWidth / 2;
  Object.assign($("#tip").style, {
    top: `${clientY + 16}px`,
    left: onLeft ? `${clientX + 12}px` : "",
    right: onLeft ? "" : `${innerWidth - clientX + 12}px`,
  });
}

$("h1").textContent = heading;
document.title = heading || document.title;
$("#pair").hidden = shapes.length < 2;
$("#frames").hidden = shapes[0].frames.length < 2;
$("#slider").max = shapes[0].frames.length - 1;
if (shapes.some(({ partners }) => partners.includes(null))) {
  $("footer").append(" Grey points are left out of the matching.");
}
await draw();

for (const { view } of panes.slice(0, shapes.length)) {
  const hideTip = () => ($("#tip").hidden = true);
  view.on("plotly_relayouting", (change) => look(change["scene.camera"], view));
  view.on("plotly_relayout", (change) => look(change["scene.camera"]));
  view.on("plotly_hover", describe);
  view.on("plotly_unhover", hideTip);
  view.addEventListener("mouseleave", hideTip);
  view.addEventListener("mousemove", placeTip);
  view.addEventListener("wheel", zoom, { passive: false });
}
$("#overlay").addEventListener("change", () => {
  // Laid over each other in the same colours, the shapes could not be told apart.
  $("#carried").checked = !$("#overlay").checked;
  draw();
});
$("#carried").addEventListener("change", draw);
$("#slider").addEventListener("input", draw);
$("#reset").addEventListener("click", () => look(HOME));
addEventListener("resize", draw);
document.body.dataset.drawn = "";
