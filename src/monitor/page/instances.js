// Chooses whose power and values show in the source of a function block. A block's chooser is there
// while its source is in sight.

/** @import { Ladder } from "./ladder.js" */
/** @import { Session } from "./session.js" */
import { find, make } from "./dom.js";
import { label } from "./language.js";

/** @param {Session} session @param {Ladder} ladder */
export function startInstances(session, ladder) {
  /** @param {string} block */
  const chooser = (block) => {
    const select = label(make("select"), "instance", { block });
    select.onchange = () => ladder.choose(block, select.value);
    return make("label", "", block, select);
  };

  let shown = "";
  ladder.onscroll = (blocks) => {
    const key = JSON.stringify(blocks);
    if (key !== shown) find("instances").replaceChildren(...blocks.map(chooser));
    shown = key;
    for (const [index, select] of find("instances").querySelectorAll("select").entries()) {
      const chosen = ladder.instances.get(blocks[index]) ?? "";
      // The program lists only so many, but a breakpoint may stop in any.
      const all = [...new Set([...session.program.blocks[blocks[index]], chosen])];
      if (String(all) !== String([...select.options].map(({ value }) => value)))
        select.replaceChildren(...all.map((instance) => new Option(instance)));
      select.value = chosen;
    }
  };
}
