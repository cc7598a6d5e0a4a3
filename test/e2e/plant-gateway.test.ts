import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { readSummary } from "../../lib/plant/summary/check";
import { Mosquitto } from "../support/mosquitto";
import { NodeRed, readExample } from "../support/node-red";
import { describeWith } from "../support/tools";

const PLANT = {
  id: "plant",
  type: "packml-plant",
  unit: "unit",
  place: "Site/Filler",
  downAfter: 1,
  wires: [["summaries"], ["notices"]],
};
const MACHINE = [
  { id: "unit", type: "packml-unit", name: "Filler", designSpeed: 60, initialMode: 1 },
  { id: "manager", type: "packml-mode-state-manager", unit: "unit", wires: [[], []] },
  { id: "drive", type: "packml-control-module", unit: "unit", wires: [["manager"], [], []] },
  { id: "panel", type: "packml-hmi", unit: "unit", path: "/filler", target: "500", wires: [] },
  { id: "jobs", type: "packml-jobs", unit: "unit", wires: [[]] },
  { id: "history", type: "packml-history", unit: "unit", wires: [[], []] },
  { id: "summaries", type: "probe" },
  { id: "notices", type: "probe" },
];

describe("packml-plant", () => {
  it("tells of a machine once, through copies, deploys and a power cut", async () => {
    const red = await NodeRed.start([...MACHINE, PLANT], { httpNodeRoot: "/hall" });
    onTestFinished(() => red.stop());
    const last = () => red.messages("summaries").at(-1)?.payload;
    // A real shift may end meanwhile.
    const notices = () => red.messages("notices").filter(({ notice }) => notice.kind !== "shift");
    const panel = `${red.url}/hall/filler/`;
    await expect.poll(last).toMatchObject({ state: "Stopped", target: 500, panel, shift: { good: 0 } });
    expect((await fetch(panel)).ok).toBe(true);
    await expect
      .poll(notices)
      .toMatchObject([
        { topic: expect.stringMatching(/^Filler \(Site\) has been down/), payload: { kind: "down" } },
      ]);
    const { run } = last();

    const other = { id: "other", type: "packml-unit" };
    const copies = [
      { ...PLANT, id: "copy", place: "Site/Copy" },
      { ...PLANT, id: "twin", unit: "other" },
    ];
    const flow = [
      ...MACHINE,
      other,
      { ...PLANT, downAfter: 600, noticeAs: "text", panel: "ftp://127.0.0.1/" },
    ];
    await red.deploy([...copies, ...flow]);
    await expect
      .poll(() => ["copy", "twin", "plant"].map((id) => red.statuses[id]?.text))
      .toEqual([
        "This unit already has a plant node: keep one",
        "Another plant node has the place Site/Filler: give each its own",
        expect.stringContaining("must start with http://"),
      ]);
    for (const payload of [{ add: "4711", quantity: 80 }, { start: "4711" }]) red.send("jobs", { payload });
    await expect.poll(last).toMatchObject({ job: "4711", count: 0, target: 80, panel });
    const senders = red.messages("summaries").map(({ topic, payload }) => `${topic} ${payload.run}`);
    expect(new Set(senders)).toEqual(new Set([`packml-plant/Site/Filler ${run}`]));

    await red.deploy(flow);
    await expect
      .poll(() => readFileSync(join(red.userDir, "packml/unit.plant.json"), "utf8"))
      .toContain('"down"');
    await red.kill();
    await red.launch();
    await expect.poll(() => last().run).not.toBe(run);
    for (const payload of ["Reset", "Start"]) red.send("manager", { payload });
    await expect.poll(last).toMatchObject({ state: "Execute", down: null });
    await expect
      .poll(() => notices().slice(1))
      .toMatchObject([{ payload: expect.stringContaining("runs again after") }]);
  });
});

describeWith("mosquitto", "the example of a gateway", () => {
  it("keeps one retained summary, also if it is renamed while the broker is away", async () => {
    const broker = await Mosquitto.start();
    onTestFinished(() => broker.stop());
    const example = broker.serve(readExample("plant-gateway"));
    const red = await NodeRed.start(example, { mqttReconnectTime: 200 });
    onTestFinished(() => red.stop());
    /** What a board that starts now would be given. */
    async function retained() {
      const client = await broker.connect();
      const places: string[] = [];
      const ended = new Promise((resolve) =>
        client.on("message", (topic, payload, { retain }) => {
          if (topic === "end") resolve(undefined);
          else if (retain) places.push(`${topic} = ${readSummary(payload)!.place}`);
        }),
      );
      await client.subscribeAsync(["packml-plant/#", "end"]);
      await client.publishAsync("end", "");
      await ended;
      await client.endAsync();
      return places;
    }
    await expect
      .poll(retained)
      .toEqual(["packml-plant/Site/Packing/Line 1/Sleever = Site/Packing/Line 1/Sleever"]);

    for (const key of ["reset", "start"]) await fetch(`${red.url}/inject/gateway-${key}`, { method: "POST" });
    await expect.poll(() => red.statuses["gateway-manager"].text).toBe("Producing · Execute");

    const changed = (changes: Record<string, object>) =>
      example.map((node) => ({ ...node, ...changes[node.id] }));
    const renamed = { "gateway-plant": { place: "Site/A+B/#2" } };
    await red.deploy(changed({ ...renamed, "gateway-broker": { autoConnect: false } }));
    await expect.poll(() => red.statuses["gateway-plant"].text).toBe("Site/A+B/#2 · no broker");
    await red.deploy(changed(renamed));
    await expect.poll(retained).toEqual(["packml-plant/Site/A%2BB/%232 = Site/A+B/#2"]);
    expect(red.log).not.toMatch(/\[(warn|error)\] \[(packml|mqtt)/);
  });
});
