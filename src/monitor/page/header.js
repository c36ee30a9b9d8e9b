// The header: which PLC is on show, its state, and the controls of its RUN switch and of the plant's clock.

/** @import { Session } from "./session.js" */
import { setIcon } from "./controls.js";
import { find, findAs, make, setText } from "./dom.js";
import { label, say } from "./language.js";
import { spellDuration, spellTime } from "./values.js";

const speeds = [0.01, 0.1, 0.5, 1, 2, 5, 10, 100];
const modeIcons = /** @type {const} */ ({ run: "play", stop: "stop", fault: "fault" });

/** @param {Session} session */
export function startHeader(session) {
  startChooser(session);
  showState(session);
  startRunSwitch(session);
  startClock(session);
}

/** @param {Session} session */
function startChooser(session) {
  const chooser = findAs("plc", HTMLSelectElement);
  chooser.onchange = () => session.choosePlc(chooser.value);
  session.follow(
    (status) => status.plcs.map(({ name, mode }) => ({ name, mode })),
    (plcs) => {
      chooser.replaceChildren(
        ...plcs.map(
          ({ name, mode }) => new Option(mode === "run" ? name : `${name} · ${mode.toUpperCase()}`, name),
        ),
      );
      chooser.value = session.plcName;
      chooser.hidden = plcs.length < 2;
    },
  );
  session.follow(
    (status, { name, title, model, files, scan_time }) => ({
      name,
      title,
      model,
      files,
      scan_time,
      several: status.plcs.length > 1,
    }),
    ({ name, title, model, files, scan_time, several }) => {
      const heading = several ? name : programName(files[0] ?? name);
      document.title = `${heading} · hashigo`;
      find("title").textContent = heading;
      find("title").title = files.join("\n");
      say(find("model"), "model", { model: title || model, time: spellDuration(scan_time) });
      if (several) history.replaceState(null, "", `?${new URLSearchParams({ plc: name })}`);
    },
  );
}

/** The file with its folder, since many are just `program.il`. @param {string} path */
function programName(path) {
  return path.split("/").slice(-2).join("/");
}

/** @param {Session} session */
function showState(session) {
  const badge = find("mode");
  session.follow(
    (_, plc) => (session.offline ? null : ((session.past !== null ? session.view?.mode : null) ?? plc.mode)),
    (mode) => {
      badge.dataset.mode = mode ?? "offline";
      badge.replaceChildren(mode ? mode.toUpperCase() : say(make("span"), "offline"));
      setIcon(badge, mode ? modeIcons[mode] : "warning");
      document.body.classList.toggle("offline", mode === null);
    },
  );
  session.follow(
    (status) => (session.past !== null ? session.view?.time : null) ?? status.time,
    (time) => setText(find("time"), spellTime(time)),
  );
  session.follow(
    (status, plc) => status.read_only || plc.read_only,
    (readOnly) => (find("read-only").hidden = !readOnly),
  );
}

/** Acting is done in the present, so it ends a look at the past. @param {Session} session */
function startRunSwitch(session) {
  find("reset").onclick = () => findAs("reset-dialog", HTMLDialogElement).showModal();
  for (const command of ["run", "stop", "power-cycle", "warm-reset", "cold-reset", "origin-reset"]) {
    find(command).onclick = () => {
      session.backToLive();
      session.attempt(command);
    };
  }
  session.follow(
    (_, plc) => plc.mode,
    (mode) => ["run", "stop"].forEach((id) => find(id).setAttribute("aria-pressed", String(mode === id))),
  );
}

/** @param {Session} session */
function startClock(session) {
  /** @param {string} command */
  const send = (command) => {
    session.leavePast();
    session.attempt(command);
  };
  const pause = find("pause");
  pause.onclick = () => send(session.status?.paused ? "resume" : "pause");
  find("scan").onclick = () => send("scan");
  find("step").onclick = () => send("step");
  session.follow(
    (status) => status.paused,
    (paused) => {
      const phrase = paused ? "resume" : "pause";
      label(pause, phrase).replaceChildren(say(make("span", "wordy"), phrase));
      setIcon(pause, paused ? "play" : "pause");
      pause.classList.toggle("primary", paused);
      find("held").hidden = !paused;
    },
  );

  const chooser = findAs("speed", HTMLSelectElement);
  chooser.onchange = () => session.attempt("speed", { speed: Number(chooser.value) });
  session.follow(
    (status) => status.speed,
    (speed) => {
      const choices = [...new Set([...speeds, speed])].sort((a, b) => a - b);
      chooser.replaceChildren(...choices.map((choice) => new Option(`${choice}×`, String(choice))));
      chooser.value = String(speed);
    },
  );
  session.follow(
    (status) => status.reached_speed && Number(status.reached_speed.toPrecision(2)),
    (speed) => (say(find("reached-speed"), "speed.reached", { speed: speed ?? 0 }).hidden = speed === null),
  );
}
