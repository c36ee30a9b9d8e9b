// Finding things in the page: by Search, by Why, in the instances of a block, and at the edge of the chart.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { it } from "node:test";
import { URL } from "node:url";

import { describeMonitor, eventually, motor, open } from "./harness.mjs";

const program = async (name) => ({
  [name]: await readFile(new URL(`programs/${name}`, import.meta.url), "utf8"),
});

/** Whether the first of `inner` lies wholly within the first of `outer`. */
async function liesIn(page, inner, outer) {
  const [a, b] = await Promise.all([inner, outer].map((one) => page.locator(one).first().boundingBox()));
  return a.x >= b.x && a.y >= b.y && a.x + a.width <= b.x + b.width && a.y + a.height <= b.y + b.height;
}

describeMonitor("search", () => {
  it("ignores leading zeros and the width of characters", async (test) => {
    const list = ";   X11  起動ＰＢ１\n;   Y0  ﾎﾟﾝﾌﾟ運転\n\nLD X11\nOUT M1\nLD X110\nOUT Y0\nEND\n";
    const { page, tab, reads } = await open(test, list, { args: ["--model", "mitsubishi-fx3u"] });
    await tab("Search");
    for (const [typed, marked] of [
      ["X011", "X11"],
      ["out y000", "OUT Y0"],
      ["ｘ１１", "X11"],
      ["pb1", "ＰＢ１"],
      ["ポンプ", "ﾎﾟﾝﾌﾟ"],
      ["Ｘ０１１", "X11"],
    ]) {
      await page.locator("#search-text").fill(typed);
      await reads("#hits li:last-child mark", marked);
    }
    await reads("#uses h3", "Uses of X11: 1");
  });

  it("goes to each match within a tall rung, and so does Why", async (test) => {
    const branches = Array.from({ length: 60 }, (_, number) => `OR M${number}\n`).join("");
    const coils = Array.from({ length: 40 }, (_, number) => `OUT M${100 + number}\n`).join("");
    const { page, tab, enter, sees } = await open(test, `LD X0\n${branches}OR X7\n${coils}SET M59\nEND\n`);
    await tab("Search");
    await enter("#search-text", "M59");
    for (const part of [".contact", ".box"]) {
      await sees(`${part}.selected[data-name="M59"]`);
      assert(await liesIn(page, ".part.selected", "#ladder"));
      await page.keyboard.press("Enter");
    }
    await tab("Why");
    await enter("#why-name", "Ｍ１２０");
    await eventually(() => liesIn(page, '.coil[data-name="M120"]', "#ladder"), true);
  });

  it("and Why keep their text and the line number beside a long file name", async (test) => {
    const name = `${"a very long name of a file 很长的文件名 ".repeat(3)}.il`;
    const { page, tab, enter, reads } = await open(test, { [name]: motor });
    for (const [title, field, line] of [
      ["Search", "#search-text", "#uses .line"],
      ["Why", "#why-name", "#why-chain .line"],
    ]) {
      await tab(title);
      await enter(field, "Y1");
      await reads(line, /OUT Y1[^]*:13/);
      const width = async (part) => (await page.locator(`${line} > ${part}`).first().boundingBox()).width;
      assert((await width(".grow")) > (await width(".place")));
      assert(await liesIn(page, `${line} > .place`, "#side"));
    }
  });
});

describeMonitor("why", () => {
  it("puts the real cause first, in each language", async (test) => {
    const list =
      "LD X0\nCALL P0\nLD X1\nOUT M8034\nLD M8000\nOUT Y1\nLDP X1\nOUT Y1\nFEND\nP0\nLD M8000\nOUT Y0\nSRET\nEND\n";
    const { page, tab, enter, reads, api } = await open(test, list, { args: ["--model", "mitsubishi-fx3u"] });
    const first = "#why-chain > div > ul > li:first-child";
    await tab("Why");
    await enter("#why-name", "Y0");
    await reads(
      first,
      /^The scan does not reach OUT Y0[^]*only when this calls it: CALL P0[^]*LD X0 is open/,
    );
    await enter("#why-name", "Y1");
    await reads(
      "#why-chain",
      /has no power[^]*only one scan, when X1 turns ON[^]*has power[^]*A later instruction/,
    );
    await api("write", { values: { X1: 1 } });
    await reads(first, /^M8034 keeps every output terminal off[^]*LD X1 is closed/);
    await api("stop");
    for (const [language, words] of [
      ["en", /^The PLC is in STOP/],
      ["zh", /^PLC 处于 STOP/],
      ["ja", /^PLC が STOP/],
    ]) {
      await page.locator("#language").selectOption(language);
      await reads(first, words);
    }
  });
});

describeMonitor("a block with several instances", () => {
  it("shows each rung once, with the power of the chosen instance", async (test) => {
    const { page, api, coil, press, sees, seesNo, reads } = await open(
      test,
      await program("two_instances.il"),
    );
    const chooser = page.getByLabel("Instance of Starter");
    await api("write", { values: { X1: 1 } });
    await chooser.selectOption("P2");
    await sees('.coil.on[data-name="@Starter.Run"]');
    assert.equal(await page.locator('.coil[data-name="@Starter.Run"]').count(), 1);
    await coil("@Starter.Run").click();
    await press("Why is this on?");
    await reads("#why .answer", "P2.Run is ON.");
    await sees(".contact.feeding");

    await chooser.selectOption("P1");
    await sees('.row:has([data-name="@Starter.Run"]) .rail.on');
    await seesNo('.coil.on[data-name="@Starter.Run"], .contact.feeding');
  });

  it("names and shows the instance that runs, at a breakpoint and in a step", async (test) => {
    const { page, press, sees, seesNo, reads } = await open(test, await program("two_instances.st"));
    const chooser = page.getByLabel("Instance of Motor");
    const line = (text) => `.row > svg[aria-label*="${text}"]`;
    await chooser.selectOption("PLC_PRG.B");
    await sees(`${line("Out := I.N")}.skipped`);
    await page.locator(`${line("Out := I.N")} .gutter`).click();
    await reads("#banners", /Paused at a breakpoint\s+PLC_PRG\.Arr\[2\]/);
    await eventually(() => chooser.inputValue(), "PLC_PRG.Arr[2]");
    assert.equal(await page.getByLabel("Instance of Inner").inputValue(), "PLC_PRG.Arr[2].I");
    await sees(`${line("Out := I.N")} [data-value="@Motor.Out"]:text-is("400")`);
    await seesNo(`${line("Out := I.N")}.skipped`);
    await sees(`${line("Out := 0")}.skipped`);

    await press("One instruction");
    await eventually(() => chooser.inputValue(), "PLC_PRG.A");
  });
});

describeMonitor("the chart", () => {
  it("shows a pulse that a breakpoint has caught", async (test) => {
    const { page, api, reads } = await open(test, motor, { args: ["--speed", "10"] });
    await page.locator("#chart-window").selectOption("1000");
    await eventually(async () => (await api("status")).time > 1000, true);
    await api("break", { condition: "Y2=1" });
    await api("write", { values: { X0: 1 } });
    await reads('.lane[data-name="Y2"] .reading', "ON");
    assert(await liesIn(page, '.lane[data-name="Y2"] .area', '.lane[data-name="Y2"] .plot'));
    assert((await page.locator('.lane[data-name="Y2"] .area').boundingBox()).width >= 4);
  });

  it("exports every change, and past its limit cuts all values at the same scan", async (test) => {
    const { page, enter, api, reads, downloaded } = await open(test, "LD X0\nINC D0\nEND\n");
    await enter("#chart-names", "D0");
    await reads('.lane[data-name="D0"] .reading', "0");
    await api("break", { condition: "D0>=25000" });
    await api("write", { values: { X0: 1 } });
    await api("speed", { speed: 100 });
    await reads('.lane[data-name="D0"] .reading', "25000");
    const lines = (await downloaded(() => page.locator("#chart-export").click())).trim().split("\r\n");
    assert.deepEqual(
      lines.slice(1).map((line) => line.split(",").at(-1)),
      Array.from({ length: 25001 }, (_, count) => String(count)),
    );

    await page.evaluate(async () => ((await import("/api.js")).limits.changes = 1000));
    await api("scan");
    await reads('.lane[data-name="D0"] .reading', "25001");
    const cut = (await downloaded(() => page.locator("#chart-export").click())).trim().split("\r\n");
    assert(cut.length > 900 && cut.length < 1100, `${cut.length} lines`);
    assert.match(cut[1], /^\d+,\d+,1,24\d{3}$/);
  });

  it("has an Axes tab for a stepper, with its speed and its switch", async (test) => {
    const slide = { kind: "stepper", pulse: "Y0", switches: { X2: { from: 10 } } };
    const plcs = { main: { model: "mitsubishi-fx3u", program: "main.il", axes: { slide } } };
    const { tab, api, reads } = await open(test, {
      "project.json": JSON.stringify({ version: 1, plcs }),
      "main.il": "LD X0\nPLSY K2000 K0 Y0\nEND\n",
    });
    await tab("Axes");
    await reads("#axes .kind", "stepper");
    await api("write", { values: { X0: 1 } });
    await reads("#axes .word .reading", /^[1-9]\d*\n2000$/);
    await reads("#axes .sign", /X2\sON/);
    await reads('#panel [data-name="slide.speed"] .reading', "2000");
  });
});
