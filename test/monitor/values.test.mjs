// Values over time: watch tables, snapshots, the chart, the time slider, the traffic log and recording.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { it } from "node:test";
import { promisify } from "node:util";

import { describeMonitor, eventually, hashigo, motor, open } from "./harness.mjs";

async function readRegister(socket, address) {
  socket.write(Uint8Array.of(0, 1, 0, 0, 0, 6, 1, 3, address >> 8, address & 255, 0, 1));
  await once(socket, "data");
}

describeMonitor("values", () => {
  it("in a range are numbered as the model numbers them", async (test) => {
    const { page, tab, enter } = await open(test, {
      "program.il": "; model: decimal.json\nLD X8\nOUT Y0\nEND\n",
      "decimal.json": JSON.stringify({
        extends: "kewei-lp1",
        devices: { B: { kind: "relay", range: "0-77", radix: 8 }, X: { radix: 10 } },
        fx_port: null,
      }),
    });
    await tab("Watch");
    await enter("#watch-names", "X7-X10 Y7-Y10 B7-B10");
    await eventually(
      () => page.locator("#watch-rows .name").allInnerTexts(),
      ["X7", "X8", "X9", "X10", "Y7", "Y10", "B7", "B10"],
    );
  });

  it("are watched in every format, written, forced, exported and remembered", async (test) => {
    const { page, tab, enter, press, reads, sees, read, downloaded } = await open(test, motor, {
      args: ["--set", "D10=-2,D11=1,D20:f32=0.1"],
    });
    const reading = (name) => `#watch-rows [data-name="${name}"] .reading`;
    await tab("Watch");
    await enter("#watch-names", "d10-d11, D20:f32 Q9");
    await reads("#toast", /Q9/);
    await reads(reading("D20:f32"), "0.1");
    await reads(reading("D10"), "-2");
    await reads('#watch-rows [data-name="D10"] .address', "Register address 4106");
    for (const [format, name, spelled] of [
      ["hex", "D10", "HFFFE"],
      ["binary", "D10", "1111 1111 1111 1110"],
      ["i32", "D10:i32", "131070"],
    ]) {
      await page.getByLabel("Format of D10").selectOption(format);
      await reads(reading(name), spelled);
    }

    await page.locator(reading("D11")).click();
    await sees("#value-dialog[open]");
    await enter("#value-text", "99999");
    await reads("#value-error", /99999/);
    await enter("#value-text", "2#101");
    await eventually(() => read("D11"), 5);
    await press("Force D11");
    await sees("#value-dialog[open]");
    await enter("#value-text", "0");
    await sees('#watch-rows .forced[data-name="D10:i32"]');
    assert.match(
      await downloaded(() => page.locator("#watch-export").click()),
      /^D10:i32,65534,i32,1,register,4106,44107,/m,
    );
    await press("Release D11", "#watch-rows");

    await press("New table");
    await reads("#watch-rows .name", "");
    await page.reload();
    await tab("Watch");
    await page.locator("#watch-table").selectOption({ index: 0 });
    await reads("#watch-rows .name", "D10:i32\nD11\nD20:f32");
    assert.equal(await page.evaluate(() => JSON.parse(localStorage["hashigo.watch"]).version), 1);
  });

  it("are saved in a snapshot, compared and exported", async (test) => {
    const { tab, enter, press, reads, api, downloaded } = await open(test, motor);
    await tab("Snapshots");
    await enter("#snapshot-name", "idle");
    await reads("#snapshot-list", /idle/);
    await api("write", { values: { X0: 1 } });
    await press("Compare");
    await reads("#differences", /Y0\s+motor\s+0 → 1/);
    assert.match(await downloaded(() => press("Export as CSV", "#differences")), /^Y0,0,1,motor\r$/m);
    assert.match(await downloaded(() => press("Export idle as CSV")), /^Y0,0,motor\r$/m);
  });

  it("show a pulse of one scan in the chart, live and from the history, and rewind to it", async (test) => {
    const { page, press, sees, seesNo, reads, api, downloaded } = await open(test, motor);
    const pulse = page.locator('.lane[data-name="Y2"] .area');
    const widths = async () =>
      [...((await pulse.getAttribute("d")) ?? "").matchAll(/M[^h]*h(\d+)/g)].map((match) => Number(match[1]));
    await page.locator("#chart-window").selectOption("60000");
    await reads('.lane[data-name="Y2"] .reading', "OFF");
    await api("write", { values: { X0: 1 } });
    await eventually(widths, [1]);
    await page.reload();
    await eventually(widths, [1]);

    const [, [scan]] = (await api("chart", { names: ["Y2"] })).changes.Y2;
    const csv = await downloaded(() => page.locator("#chart-export").click());
    assert.match(csv, new RegExp(`^${scan},[\\d.]+,1,0,1,1,1\\r\\n${scan + 1},[\\d.]+,1,0,1,1,0\\r`, "m"));

    const { x, y } = await pulse.boundingBox();
    await page.mouse.click(x + 1, y + 5);
    await reads("#past", new RegExp(`The past: scan ${scan},`));
    await sees('.coil.on[data-name="Y2"]');
    await sees('.lane .cursor[d^="M"]');
    await press("One scan back");
    await seesNo('.coil.on[data-name="Y0"]');
    assert.equal((await api("status")).paused, true);
    assert.match(await page.locator('#panel [data-name="X0"] .push:disabled').getAttribute("title"), /past/);

    await page.locator("#slider").fill(String(scan + 1));
    await reads("#moment", `Scan ${scan + 1}`);
    await sees('.coil.on[data-name="Y0"]');
    await seesNo('.coil.on[data-name="Y2"]');
    await press("Back to live");
    await eventually(async () => (await api("status")).paused, false);
    await seesNo("body.past");
  });

  it("that an HMI asks for are logged by name, and refusals stand out", async (test) => {
    const { tab, reads, modbusPort, page } = await open(test, motor);
    const hmi = connect(modbusPort, "127.0.0.1").on("error", () => {});
    test.after(() => hmi.destroy());
    await tab("HMI traffic");
    await readRegister(hmi, 4095);
    await reads("#requests .refused", /Refused.*no device has that address/);
    await reads("#refusals", "1 refused");
    for (let times = 0; times < 3; times++) await readRegister(hmi, 4196);
    await reads("#requests tr:not(.refused)", /\t3\t.*D100$/);
    await page.getByLabel("Only refusals").check();
    assert.equal(await page.locator("#requests tr:visible").count(), 1);
  });

  it("that the user changes are recorded as a scenario that passes", async (test) => {
    const { page, press, sees, seesNo, reads, downloaded, save, folder } = await open(test, motor);
    await press("Record");
    await reads("#record-dialog", /restarts the PLC/);
    await press("Restart and record");
    await sees("#record.recording");
    await press("Push X0");
    await sees('.coil.on[data-name="Y0"]');
    await press("Push X1");
    await seesNo('.coil.on[data-name="Y0"]');
    const scenario = await downloaded(() => press("Stop recording"));
    assert.equal(await page.locator("#scenario").textContent(), scenario);
    assert.match(scenario, /set X0=1[^]*set X1=1/);

    await save("recording.scenario", scenario);
    const { stdout } = await promisify(execFile)(hashigo, ["test", "recording.scenario"], { cwd: folder });
    assert.match(stdout, /1 passed, 0 failed/);
  });
});
