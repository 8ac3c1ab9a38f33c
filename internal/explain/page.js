"use strict";

const element = (id) => document.getElementById(id);
const switches = [...document.querySelectorAll("input[name=pass]")];
const slider = element("step");
const chosen = () => switches.find((input) => input.checked).value;
const rowOf = (line) => document.querySelector(`section[data-pass="${chosen()}"] tr[data-line="${line}"]`);

function say(text, className = "") {
  const paragraph = document.createElement("p");
  paragraph.textContent = text;
  paragraph.className = className;
  element("status").append(paragraph);
}

function nameOf(replay, block) {
  const lines = replay.Blocks[block].Lines;
  if (lines.length === 0) return `b${block}`;
  const first = Math.min(...lines), last = Math.max(...lines);
  return first === last ? `b${block} (line ${first})` : `b${block} (lines ${first}–${last})`;
}

// stateBefore returns what flowed into a block before the given visit.
function stateBefore(replay, block, visit) {
  for (let i = visit - 1; i >= 0; i--) {
    const change = (replay.Visits[i].Changes ?? []).findLast((c) => c.Block === block);
    if (change) return change.Facts;
  }
  return replay.Blocks[block].Initial;
}

function mark(replay, block, className) {
  const targets = [element(`${chosen()}-b${block}`), ...replay.Blocks[block].Lines.map(rowOf)].filter(Boolean);
  for (const target of targets) target.classList.add(className);
  return targets;
}

function showPathStep(steps, number) {
  if (steps.length === 0) return say("There is no path to follow.");
  if (number === 0) return say(`The path has ${steps.length} steps. Press Step to follow it.`);
  const step = steps[number - 1];
  say(`Step ${number} of ${steps.length}, line ${step.Line}: ${step.Note}.`);
  for (const target of [rowOf(step.Line), element(`${chosen()}-b${step.Block}`)].filter(Boolean)) {
    target.classList.add("visited");
    target.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function showStep() {
  for (const marked of document.querySelectorAll(".visited, .changed")) marked.classList.remove("visited", "changed");
  element("status").replaceChildren();
  const replay = replays[chosen()];
  if (!replay) return say("This pass has no solution to replay.");
  if (replay.FollowsPaths) return showPathStep(replay.Steps ?? [], slider.valueAsNumber);
  const step = slider.valueAsNumber, total = replay.Visits.length;
  if (step === 0) {
    return say(`The solver takes ${total} steps to reach the fixed point that the table shows. Press Step to replay them.`);
  }
  const visit = replay.Visits[step - 1];
  const side = replay.Backward ? "After" : "Before";
  say(`Step ${step} of ${total}: ${visit.Narrows ? "narrow" : "visit"} ${nameOf(replay, visit.Block)}.`);
  for (const change of visit.Changes ?? []) {
    mark(replay, change.Block, "changed");
    const was = stateBefore(replay, change.Block, step - 1);
    if (was === change.Facts) {
      say(`${side} ${nameOf(replay, change.Block)}, only unnamed values changed.`);
      continue;
    }
    say(`${side} ${nameOf(replay, change.Block)}:`);
    say(`was  ${was}`, "state same");
    say(`now  ${change.Facts}`, "state");
  }
  if (!visit.Changes) say("Nothing changed.");
  const pending = (visit.Pending ?? []).map((block) => `b${block}`);
  say(pending.length > 0 ? `Worklist: ${pending.join(", ")}` : "The worklist is empty.");
  for (const target of mark(replay, visit.Block, "visited").slice(0, 2)) {
    target.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

function goTo(step) {
  slider.value = step;
  showStep();
}

function showPass() {
  for (const part of document.querySelectorAll("[data-pass]")) part.hidden = part.dataset.pass !== chosen();
  const replay = replays[chosen()];
  slider.max = (replay?.Steps ?? replay?.Visits ?? []).length;
  element("stepping").textContent = replay?.FollowsPaths ? "Path" : "Worklist";
  goTo(0);
  rowOf(document.body.dataset.line)?.scrollIntoView({ block: "center" });
}

function turnPass(by) {
  const at = switches.findIndex((input) => input.checked);
  switches.at((at + by) % switches.length).checked = true;
  showPass();
}

const keys = {
  ArrowLeft: () => goTo(slider.valueAsNumber - 1),
  ArrowRight: () => goTo(slider.valueAsNumber + 1),
  p: () => turnPass(-1),
  n: () => turnPass(1),
};
document.addEventListener("keydown", (event) => {
  // The switch, the slider and the graph have their own uses for the arrows.
  const ownsArrows = event.target.matches("input, #graphs") && event.key.startsWith("Arrow");
  if (keys[event.key] && !ownsArrows && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    keys[event.key]();
  }
});
element("first").addEventListener("click", () => goTo(0));
element("back").addEventListener("click", keys.ArrowLeft);
element("next").addEventListener("click", keys.ArrowRight);
element("last").addEventListener("click", () => goTo(slider.max));
slider.addEventListener("input", showStep);
for (const input of switches) input.addEventListener("change", showPass);
showPass();
