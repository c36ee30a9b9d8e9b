// Changing values from the page where that meets a force, a pause, a lost page or a second tab.

import assert from "node:assert/strict";
import { it } from "node:test";

import { describeMonitor, eventually, motor, open } from "./harness.mjs";

describeMonitor("changing a value", () => {
  it("under a force does nothing, now or after the release, and says so", async (test) => {
    const { page, api, press, tab, enter, sees, seesNo, reads, read } = await open(test, motor);
    await api("force", { values: { "X0": 1, "K4M0": 0, "D0:i32": 0 } });
    await sees('.coil.forced[data-name="M0"]');
    await sees('#panel .forced[data-name="X0"]');
    for (const control of [".push", ".switch"]) {
      await page.locator(`#panel [data-name="X0"] ${control}`).click();
      await reads("#toast", /X0 was not changed, because X0 is forced/);
      await page.locator("#toast p").click();
    }
    await tab("Watch");
    await enter("#watch-names", "D1 D2");
    await sees('#watch-rows .forced[data-name="D1"]');
    await seesNo('#watch-rows .forced[data-name="D2"]');
    await page.locator('#watch-rows [data-name="D1"] .reading').click();
    await sees("#value-dialog[open]");
    await enter("#value-text", "5");
    await reads("#value-error", /D0:i32 is forced/);
    await press("Cancel", "#value-dialog");
    await press("Release D1", "#watch-rows");
    await reads("#force-count", "2 forced");
    await api("release");
    assert.deepEqual([await read("X0"), await read("D1")], [0, 0]);
  });

  it("by Push ends when the page is reloaded or closed, or the program changes", async (test) => {
    const { page, button, read, save, sees } = await open(test, motor, { args: ["--reload"] });
    const change = () => save("program.il", motor.replace("Y2", "Y3"));
    for (const leave of [change, () => page.reload(), () => page.close()]) {
      await sees("#ladder .on");
      await page.mouse.up();
      await button("Push X1").hover();
      await page.mouse.down();
      await eventually(() => read("X1"), 1);
      await leave();
      await eventually(() => read("X1"), 0);
    }
  });

  it("by Push in a pause says that it waits, and the next scan sees it", async (test) => {
    const { press, reads, read, sees } = await open(test, motor);
    await press("Pause");
    await sees("#held:not([hidden])");
    await press("Push X0");
    await reads("#toast", /paused\. X0 stays pushed until the next scan/);
    await press("One scan");
    await eventually(async () => [await read("Y0"), await read("X0")], [1, 0]);
  });

  it("is refused for a constant, and the power leaves a PLC in STOP", async (test) => {
    const source = "VAR CONSTANT Most : INT := 7; END_VAR\nD0 := Most;\n";
    const { page, press, enter, sees, reads, read, api } = await open(
      test,
      { "main.st": source },
      { args: ["--model", "leadshine-sc2"] },
    );
    await page.locator('[data-value$="Most"]').first().click();
    await press("Write…");
    await sees("#value-dialog[open]");
    await enter("#value-text", "5");
    await reads("#value-error", /Most is a constant/);
    await press("Cancel", "#value-dialog");

    await press("STOP");
    await reads("#mode", "STOP");
    await api("write", { values: { D5: 7 } });
    await press("Power off and on");
    await eventually(() => read("D5"), 0);
    assert.equal((await api("status")).plcs[0].mode, "stop");
  });
});

describeMonitor("a speed that is too high", () => {
  it("shows what is reached instead", async (test) => {
    const loop = "FOR K5000\nLD M8000\nINC D0\nNEXT\nEND\n";
    const { api, reads, sees } = await open(test, loop, { args: ["--scan-time", "10ms"] });
    await api("speed", { speed: 10000 });
    await reads("#reached-speed:visible", /^Only [\d.]+×$/);
    await api("pause");
    await sees("#reached-speed[hidden]");
  });
});

describeMonitor("two tabs", () => {
  const namesIn = (page, selector) =>
    page.locator(`${selector} [data-name]`).evaluateAll((nodes) => nodes.map((node) => node.dataset.name));
  const type = async (page, selector, text) => {
    await page.locator(selector).fill(text);
    await page.locator(selector).press("Enter");
  };
  const openAgain = async (page) => {
    const other = await page.context().newPage();
    await other.goto(page.url());
    await other.locator("#ladder .on").first().waitFor({ state: "attached" });
    return other;
  };

  it("share the watch tables, among them those that an earlier version stored", async (test) => {
    const { page } = await open(test, motor);
    const tables = ["D1", "D2"].map((name) => ({ title: `Old ${name}`, entries: [{ name, radix: "hex" }] }));
    await page.evaluate((stored) => localStorage.setItem("hashigo.watch", JSON.stringify(stored)), {
      tables,
      chosen: 1,
      version: 1,
    });
    await page.reload();
    const other = await openAgain(page);
    for (const one of [page, other]) await one.getByRole("tab", { name: "Watch" }).click();

    await type(page, "#watch-names", "D10");
    await eventually(() => namesIn(other, "#watch-rows"), ["D2", "D10"]);
    await type(other, "#watch-names", "D20");
    await eventually(() => namesIn(page, "#watch-rows"), ["D2", "D10", "D20"]);

    await other.locator("#watch-table").selectOption({ index: 0 });
    other.on("dialog", (dialog) => dialog.accept());
    await other.locator("#watch-delete").click();
    await other.locator("#watch-new").click();
    await type(other, "#watch-names", "D30");
    await eventually(() => page.locator("#watch-table option").allInnerTexts(), ["Old D2", "Table 2"]);
    await page.getByRole("button", { name: "Remove D10" }).click();
    await eventually(() => namesIn(page, "#watch-rows"), ["D2", "D20"]);
    await page.locator("#watch-table").selectOption({ index: 1 });
    await eventually(() => namesIn(page, "#watch-rows"), ["D30"]);
  });

  it("share the chart's values, the settings and the snapshots", async (test) => {
    const { page, tab, enter, reads, press, downloaded } = await open(test, "LD X0\nOUT Y0\nEND\n");
    const other = await openAgain(page);
    await type(page, "#chart-names", "D1");
    await eventually(() => namesIn(other, "#lanes"), ["X0", "Y0", "D1"]);
    await type(other, "#chart-names", "D2");
    await eventually(() => namesIn(page, "#lanes"), ["X0", "Y0", "D1", "D2"]);
    await press("Remove X0", "#lanes");
    await eventually(() => namesIn(other, "#lanes"), ["Y0", "D1", "D2"]);

    await other.locator("#theme").click();
    await other.getByRole("tab", { name: "Snapshots" }).click();
    await type(other, "#snapshot-name", "theirs");
    await tab("Snapshots");
    await reads("#snapshot-list", /theirs/);
    assert.match(await downloaded(() => press("Export theirs as CSV")), /^Y0,0,\r$/m);
    await page.locator("#chart-window").selectOption("200");
    await page.reload();
    await tab("Watch");
    await enter("#watch-names", "D100");
    await reads("#watch-rows .address", "Register address 4196");
    assert.match(await page.locator("#watch-rows .address").getAttribute("title"), /-r 4197\b.*44197/);
    assert.equal(await page.locator("html").getAttribute("data-theme"), "dark");
    assert.equal(await page.locator("#chart-window").inputValue(), "200");
  });
});
