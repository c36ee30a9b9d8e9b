// The controllers with % addresses, and a ladder from PLCopen XML.

import { readFile } from "node:fs/promises";
import { it } from "node:test";

import { describeMonitor, eventually, open } from "./harness.mjs";

const conveyor = new URL("../../examples/conveyor-ladder/conveyor.xml", import.meta.url);

describeMonitor("% addresses", () => {
  for (const model of ["xinje-xs", "wellinkio-ax3000", "delta-as500e"]) {
    it(`are drawn, watched, written and forced on ${model}`, async (test) => {
      const list = `; model: ${model}\nLD %IX0.0\nOUT %QX0.1\nMOVE(%MW0, OUT => %MW1)\nEND\n`;
      const { page, contact, tab, enter, press, sees, reads, read } = await open(test, list);
      await page.getByRole("switch", { name: "Switch %IX0.0" }).click();
      await sees('.coil.on[data-name="%QX0.1"]');
      await sees('#panel [data-name="%QX0.1"] .lamp.on');

      await tab("Watch");
      await enter("#watch-names", "%mw0-1");
      await page.locator('#watch-rows [data-name="%MW0"] .reading').click();
      await enter("#value-text", "42");
      await reads('#watch-rows [data-name="%MW1"] .reading', "42");
      await press("Force %MW0");
      await enter("#value-text", "7");
      await sees('#watch-rows .forced[data-name="%MW0"]');
      await eventually(() => read("%MW1"), 7);

      await contact("%IX0.0").click();
      await press("Force OFF");
      await sees('.contact.forced[data-name="%IX0.0"]');
      await eventually(() => read("%QX0.1"), 0);
    });
  }

  it("stand under the names in a ladder from XML, which is live and can be asked why", async (test) => {
    const { page, coil, tab, press, sees, reads } = await open(test, {
      "conveyor.xml": await readFile(conveyor),
    });
    await reads("#panel", /%IX0\.0\s+Start/);
    await coil("Horn").click();
    await press("Why is this off?");
    await sees('.contact.blocking[data-name="Start"]');
    await tab("Panel");
    await page.getByRole("switch", { name: "Switch %IX0.1" }).click();
    await page.getByRole("switch", { name: "Switch %IX0.0" }).click();
    await sees('.coil.on[data-name="Conveyor.Running"]');
    await sees('.coil.on[data-name="Motor"]');
    await page.locator("#ladder .comment", { hasText: "%QX0.0" }).first().waitFor();
  });
});
