// The Axes tab: states, switches, errors and plots.

import assert from "node:assert/strict";
import { it } from "node:test";

import { describeMonitor, motor, open } from "./harness.mjs";

const machine = (axes) => ({
  "project.json": JSON.stringify({
    version: 1,
    plcs: { main: { model: "leadshine-sc3u", program: "main.st", scan_time: "5ms", axes } },
  }),
  "main.st": `VAR Power : MC_Power; Go : MC_MoveAbsolute; END_VAR
Power(Axis := Slide, Enable := TRUE);
Go(Axis := Slide, Execute := M0, Position := 50, Velocity := 200,
   Acceleration := 2000, Deceleration := 2000, Jerk := 0);
Y10 := Go.Done;
`,
});

describeMonitor("the axes", () => {
  it("shows a state, a switch, a move and a fault, now and in the past", async (test) => {
    const { page, tab, api, reads, downloaded } = await open(
      test,
      machine({
        Slide: { kind: "pulse", home_switch: { input: "X2", to: 1 } },
        Belt: { kind: "encoder", input: "X0" },
      }),
    );
    const slide = '.motion-axis[data-name="Slide"]';
    await tab("Axes");
    await reads("#axes .kind", "pulse\nencoder");
    await reads("#axes .state", "Standstill");
    await reads(`${slide} .sign`, /Home switch\sON/);
    await api("write", { values: { M0: 1 } });
    await reads(`${slide} .word .reading`, "50\n0");
    await reads(`${slide} .sign`, /OFF/);
    const csv = await downloaded(() => page.locator("#chart-export").click());
    assert.match(csv, /Slide\.fActPosition,Slide\.fActVelocity[^]*,200,/);

    await api("write", { values: { "Slide.fault": 33 } });
    await reads("#axes .state", "Error stop");
    await reads("#axes .alarm:not(:empty)", "Error 19: a drive fault\nDrive code 33");
    await page.locator("#slider").fill("3");
    await reads("#axes .state", "Standstill");
    await reads(`${slide} .word .reading`, "0\n0");

    await page.getByRole("tab", { name: "Axes" }).press("ArrowLeft");
    await page.locator("#live").click();
    await reads('#lanes [data-name="Y10"] .reading', /ON|OFF/);
  });

  it("plots more axes than a chart holds, as they come into sight", async (test) => {
    const names = [...Array.from({ length: 9 }, (_, index) => `Spare${index}`), "Slide"];
    const axes = Object.fromEntries(names.map((name) => [name, { kind: "virtual" }]));
    const { page, tab, api, reads } = await open(test, machine(axes));
    await api("write", { values: { M0: 1 } });
    await tab("Axes");
    await page.locator(".motion-axis").last().scrollIntoViewIfNeeded();
    await reads('.motion-axis[data-name="Slide"] .word .reading', "50\n0");
  });

  it("has no tab without axes, and the arrow keys pass it by", async (test) => {
    const { page, reads } = await open(test, motor);
    assert.equal(await page.getByRole("tab", { name: "Axes" }).count(), 0);
    await page.getByRole("tab", { name: "Timing chart" }).press("ArrowRight");
    await reads('#history-tabs [aria-selected="true"]', "HMI traffic");
  });
});
