// What must not be missed: a lost connection, faults, reload errors, warnings and the breakpoint that was
// hit.

/** @import { Breakpoint, Problem } from "./api.js" */
/** @import { Icon } from "./controls.js" */
/** @import { Ladder } from "./ladder.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
import { button, icon, iconButton, showPlace, textButton } from "./controls.js";
import { clipped, find, make } from "./dom.js";
import { say } from "./language.js";
import { guarded } from "./locks.js";

/** @param {string} kind @param {Icon} symbol @param {...(Node | string)} content */
function banner(kind, symbol, ...content) {
  return make("div", `banner ${kind}`, icon(symbol), ...content);
}

/** @param {Session} session @param {Ladder} ladder @param {Selection} selection */
export function startBanners(session, ladder, selection) {
  const [connection, errors, warnings, hit] = Array.from({ length: 4 }, () =>
    find("banners").appendChild(make("div")),
  );

  /** @param {string} plc @param {Problem} problem */
  const describe = (plc, problem) => {
    const visit = () => selection.visit(plc, problem.row, problem.instance);
    return [
      make("span", "message", problem.message),
      showPlace(problem.row === null ? make("span") : button("link", visit), problem.place),
      problem.instance ?? "",
      make("code", "clipped", problem.source.trim()),
    ];
  };

  /** @param {{plc: string, problem: Problem, inHistory: boolean}} error */
  const errorBanner = ({ plc, problem, inHistory }) => {
    const several = (session.status?.plcs.length ?? 0) > 1;
    const heading = make(
      "strong",
      "",
      several ? `${plc}: ` : "",
      say(make("span"), `problem.${problem.kind}`),
    );
    const element = banner(problem.kind, "fault", heading, ...describe(plc, problem));
    const rewind = async () => {
      await selection.visit(plc, problem.row, problem.instance);
      session.rewind(problem.scan ?? 0);
    };
    if (inHistory) element.append(textButton("problem.rewind", rewind));
    return element;
  };

  const lost = banner(
    "lost",
    "warning",
    say(make("strong"), "offline.title"),
    say(make("span", "message"), "offline.about"),
  );
  session.on("frame", () => {
    if (session.offline !== lost.isConnected) connection.replaceChildren(...(session.offline ? [lost] : []));
  });

  session.follow(
    ({ plcs, history }) =>
      plcs.flatMap(({ name, problems }) =>
        problems
          .filter(({ kind }) => kind !== "warning")
          .map((problem) => ({
            plc: name,
            problem,
            inHistory: problem.scan !== null && problem.scan >= (history?.first ?? Infinity),
          })),
      ),
    (all) => errors.replaceChildren(...all.map(errorBanner)),
  );

  session.follow(
    (_, plc) => plc.problems.filter(({ kind }) => kind === "warning"),
    (all) => {
      const banners = all.map((problem) =>
        banner(
          "warning",
          "warning",
          say(make("strong"), "problem.warning"),
          ...describe(session.plcName, problem),
        ),
      );
      const showAll = () => {
        more.remove();
        warnings.append(...banners.slice(1));
      };
      const more = textButton("problem.more", showAll, { count: all.length - 1 });
      banners[0]?.append(
        ...(all.length > 1 ? [more] : []),
        iconButton("close", "dismiss", () => warnings.replaceChildren()),
      );
      warnings.replaceChildren(...banners.slice(0, 1));
    },
  );

  session.follow(
    (_, plc) => plc.problems,
    (problems) => ladder.showProblems(problems),
  );

  /** @param {Breakpoint} breakpoint @param {string[]} instances */
  const hitBanner = ({ plc, row, condition }, instances) =>
    banner(
      "stopped",
      "pause",
      say(make("strong"), "break.hit"),
      instances.length > 0 ? clipped("code instance", instances.join(", ")) : "",
      row === null
        ? make("code", "", condition ?? "")
        : say(
            button("link", () => selection.visit(plc, row, instances[0])),
            "break.show",
          ),
      make("span", "gap"),
      guarded(
        session,
        "plant",
        textButton("resume", () => find("pause").click()),
      ),
    );
  session.follow(
    (status) => ({
      breakpoint: status.breakpoints.find(({ id }) => id === status.hit),
      instances: status.hit_instances,
    }),
    ({ breakpoint, instances }) =>
      hit.replaceChildren(...(breakpoint ? [hitBanner(breakpoint, instances)] : [])),
  );
}
