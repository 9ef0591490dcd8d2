// Text of the run reaches the page only as text nodes and attribute values, never as markup.
"use strict";
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const events = data.events.map(([time, kind, text, place, cause, bad], index) =>
  ({index, time: time / 1e6, kind, text, place, cause, bad, effects: []}));
for (const event of events) events[event.cause]?.effects.push(event);
const services = new Map(data.services.map(service => [service.name, service]));
const last = events.at(-1);
const MOST_LISTED = 100;

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name == "onclick") node.onclick = value;
    else node.setAttribute(name, value);
  }
  for (const child of children.flat(2)) if (child) node.append(child);
  return node;
}
const make = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const draw = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const seconds = time => time.toFixed(3) + " s";
const ofKind = (...kinds) => events.filter(event => kinds.includes(event.kind));

// The panel.

function source(place) {
  const [at, line] = data.places[place] ?? [];
  return [at && make("small", {}, at), line && make("code", {}, line)];
}

const card = event => make("button", {class: event.bad ? "event bad" : "event", onclick: () => showEvent(event)},
  make("time", {}, seconds(event.time)), make("b", {}, event.text), source(event.place));

const section = (title, list) => list.length == 0 ? [] : [
  make("h2", {}, title), ...list.slice(0, MOST_LISTED).map(card),
  list.length > MOST_LISTED && make("small", {}, `and ${list.length - MOST_LISTED} more`)];

const reason = ([text, place, because]) => make("div", {class: "reason"}, text, source(place), because.map(reason));

function show(...parts) {
  byId("details").replaceChildren(make("div", {}, parts));
  byId("details").scrollTop = 0;
}

function causes(event) {
  const chain = [];
  while ((event = events[event.cause])) chain.push(event);
  return chain;
}

function showEvent(event, ...more) {
  show(section(event.kind, [event]), section("Because of", causes(event)), ...more,
    section("It led to", event.effects));
}

function showService(service, run = service.runs.at(-1)) {
  document.querySelector(".picked")?.classList.remove("picked");
  service.row.classList.add("picked");
  if (!run) return show(make("h2", {}, "Why not"), reason(service.why));
  const history = service.runs.flatMap(([, begin, end]) => [events[begin], events[end]]).filter(Boolean);
  showEvent(events[run[1]], history.length > 1 && section("Its runs", history));
}

function showOverview() {
  const reboot = ofKind("reboot")[0];
  show(section("The end", ofKind("end")), data.hang && [make("h2", {}, "Why it hangs"), reason(data.hang)],
    reboot && section("Because of", causes(reboot).slice(0, 6)),
    section("Scenario", ofKind("scenario")), section("Assumptions", ofKind("assumption")),
    section("Problems", ofKind("problem")),
    section("Failed commands", ofKind("command", "skipped").filter(event => event.bad)));
}

function search() {
  const wanted = byId("search").value.trim().toLowerCase();
  const has = text => text?.toLowerCase().includes(wanted);
  for (const service of data.services) service.row.hidden = !has(service.name);
  if (!wanted) return showOverview();
  const found = events.filter(event => has(event.text) || has(data.places[event.place]?.[0]));
  show(found.length ? section(`Matching events: ${found.length}`, found) : make("h2", {}, "No event matches"));
}

// The timeline.

// Most of a boot happens in a few moments, so by default the axis gives room to work as well as to time.
function positions() {
  const isWork = event => ["command", "spawn", "exit", "wait"].includes(event.kind);
  const weight = event => !isWork(event) ? 0 : event.kind == "command" ? 1 : 5;
  const total = events.reduce((sum, event) => sum + weight(event), 0) || 1;
  const share = byId("linear").checked ? 0 : last.time > 0 ? 0.75 : 1;
  let done = 0;
  return events.map(event => 99.5 * (share * (done += weight(event)) / total + (1 - share) * event.time / (last.time || 1)));
}

function ticks(x) {
  if (byId("linear").checked) return [0, 1, 2, 3, 4, 5, 6, 7].map(i => [i * 99.5 / 8, last.time * i / 8]);
  const list = [];
  for (const {index, time} of events) {
    const [left, before] = list.at(-1) ?? [-100, -1];
    if (x[index] - left > 9 && x[index] < 92 && seconds(time) != seconds(before)) list.push([x[index], time]);
  }
  return list;
}

function drawTimeline() {
  const x = positions();
  const place = (node, left, right) => {
    node.style.left = left + "%";
    if (right !== undefined) node.style.width = right - left + "%";
    return node;
  };
  const bar = (kind, [name, begin, end], label, onclick) => {
    const title = `${name}: ${seconds(events[begin].time)} to ${end < 0 ? "the end" : seconds(events[end].time)}`;
    const right = end < 0 ? 100 : x[end];
    return place(make("button", {class: kind, title, onclick}, right - x[begin] > 4 && label), x[begin], right);
  };
  const row = (kind, name, bars) => make("div", {class: "row " + kind}, name, make("div", {class: "track"}, bars));
  const lane = (title, bars) => row("", make("span", {class: "name"}, title), bars);

  const stages = data.stages.map(span => bar("stage", span, span[0], () => showEvent(events[span[1]],
    section("Actions of this stage", ofKind("action").filter(({index}) => index >= span[1] && (span[2] < 0 || index <= span[2]))))));
  const waits = data.waits.map(span =>
    bar("wait", span, span[0].replace("the queue waits for ", ""), () => showEvent(events[span[1]])));
  const notes = ofKind("scenario", "assumption").map(event =>
    place(make("button", {class: "note " + event.kind, title: event.text, onclick: () => showEvent(event)}), x[event.index]));

  for (const service of data.services) {
    const {name, runs} = service;
    const label = make("button", {class: "name", title: name, onclick: () => showService(service)},
      runs.length > 1 ? `${name} \u00d7${runs.length}` : name);
    const hidden = service.row?.hidden ?? false;
    service.row = row(service.exec ? "exec" : runs.length ? "" : "idle", label, runs.map((run, i) =>
      bar(`run${i ? " again" : ""}${events[run[2]]?.bad ? " bad" : ""}`, run, "", () => showService(service, run))));
    service.row.hidden = hidden;
  }
  const group = (title, test) => {
    const rows = data.services.filter(test).map(service => service.row);
    return rows.length ? [make("h2", {}, `${title}: ${rows.length}`), ...rows] : [];
  };
  byId("timeline").replaceChildren(
    make("div", {class: "top"},
      lane("", ticks(x).map(([left, time]) => place(make("span", {class: "tick"}, seconds(time)), left))),
      lane("Stages", stages), lane("Waits", waits), notes.length && lane("Faults and assumptions", notes)),
    ...group("Started more than once", service => service.runs.length > 1),
    ...group("Started once", service => service.runs.length == 1),
    ...group("Never started", service => service.runs.length == 0));
}

// The restart graph: a tree for each service that nothing restarts, with the other edges laid over it.

// A class can have a hundred members, so it is one node, and leads only to those that restart others.
function foldClasses() {
  const links = new Map();
  const add = (...link) => links.get(`${link[0]}\n${link[1]}`)?.[3] || links.set(`${link[0]}\n${link[1]}`, link);
  for (const [from, to, place, taken, via] of data.edges) {
    add(from, via || to, place, taken);
    if (via && data.edges.some(([source]) => source == to)) add(via, to, place, taken);
  }
  return [...links.values()];
}

function drawGraph() {
  const [WIDTH, HEIGHT, COLUMN, ROW] = [200, 22, 270, 30];
  const links = foldClasses();
  const spots = new Map();
  const targets = name => links.filter(([from]) => from == name).map(([, to]) => to);
  let rows = 0;
  const layOut = (name, column) => {
    const children = [...new Set(targets(name))].filter(child => child != name && !spots.has(child));
    for (const child of children) spots.set(child, null);
    spots.set(name, {x: column * COLUMN + 2, y: rows * ROW + 2});
    if (children.length == 0) ++rows;
    for (const child of children) layOut(child, column + 1);
  };
  const isTarget = name => Number(links.some(([, to]) => to == name));
  const sources = links.map(([from]) => from).sort((a, b) => isTarget(a) - isTarget(b) || targets(b).length - targets(a).length);
  for (const name of sources) if (!spots.has(name)) layOut(name, 0);

  const edges = links.map(([from, to, place, taken]) => {
    const [a, b] = [spots.get(from), spots.get(to)];
    const [x1, y1, y2] = [a.x + WIDTH, a.y + HEIGHT / 2, b.y + HEIGHT / 2];
    const [x2, pull] = b.x > a.x ? [b.x, -40] : [b.x + WIDTH, 45];
    const onclick = () => show(make("h2", {}, `When ${from} restarts`), source(place),
      section("It ran", events.filter(event => event.place == place)));
    return draw("path", {class: taken ? "edge taken" : "edge", onclick, d: `M${x1} ${y1}C${x1 + 40} ${y1} ${x2 + pull} ${y2} ${x2} ${y2}`},
      draw("title", {}, data.places[place][1]));
  });
  const nodes = [...spots].map(([name, {x, y}]) => {
    const service = services.get(name);
    const members = () => [...new Set(data.edges.filter(edge => edge[4] == name).map(([, to]) => services.get(to)))];
    const onclick = () => service ? showService(service) : show(section(name, members().map(each => events[each.runs.at(-1)[1]])));
    return draw("g", {class: service ? ["idle", ""][service.runs.length] ?? "again" : "class", onclick},
      draw("title", {}, name), draw("rect", {x, y, width: WIDTH, height: HEIGHT, rx: 4}),
      draw("text", {x: x + 7, y: y + 15}, name.length > 28 ? name.slice(0, 27) + "\u2026" : name));
  });
  const arrow = draw("marker", {id: "arrow", refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: "userSpaceOnUse", orient: "auto"},
    draw("path", {d: "M0 0L8 4L0 8z"}));
  const width = Math.max(0, ...[...spots.values()].map(spot => spot.x)) + COLUMN;
  byId("graph").append(
    make("p", {}, edges.length ? "An arrow is an onrestart line. It is solid if it ran in this boot." : "No onrestart line acts on a service."),
    draw("svg", {width, height: rows * ROW + 4}, arrow, edges, nodes));
}

function showTab(wanted) {
  for (const tab of ["timeline", "graph"]) {
    byId(tab).hidden = tab != wanted;
    byId("show-" + tab).setAttribute("aria-pressed", tab == wanted);
  }
}

document.title = byId("title").textContent = "Boot of " + data.title;
byId("totals").textContent = `API ${data.api} \u00b7 ${ofKind("load").length} scripts \u00b7 ` +
  `${ofKind("command").length} commands \u00b7 ${data.services.filter(each => each.runs.length && !each.exec).length} services started`;
fill(byId("ending"), {class: data.succeeded ? "" : "bad", onclick: showOverview},
  [`${seconds(last.time)}: ${last.kind == "end" ? last.text.split("\n")[0] : "the trace breaks off"}`]);
byId("search").oninput = search;
byId("linear").onchange = drawTimeline;
byId("show-timeline").onclick = () => showTab("timeline");
byId("show-graph").onclick = () => showTab("graph");
drawTimeline();
drawGraph();
showOverview();
