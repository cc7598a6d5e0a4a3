import { connect } from "node:net";
import { Writable } from "node:stream";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { Feed, GATHER_MS, MAX_VIEWERS } from "../../../lib/hmi/feed/feed";
import { sectionSources, subjectOf } from "../../../lib/hmi/feed/sections";
import { MAX_RECEIPT_GAP_MS, MAX_STALL_MS } from "../../../lib/hmi/feed/viewer";
import { MAX_STAYS } from "../../../lib/hmi/journal";
import { Login } from "../../../lib/hmi/login";
import { BEAT_MS, RECEIPT_MS } from "../../../lib/hmi/protocol";
import { logInAt, servePanel, simulatedUnit, watch } from "./rig";

const CYCLE = ["Reset", "StateComplete", "Stop", "StateComplete"];

/** A feed with one viewer, which takes nothing until `resume` is called. */
function stalledViewer() {
  const { unit, clock } = simulatedUnit();
  const sources = sectionSources(unit, { access: "view", eventTest: false, build: "" });
  const feed = new Feed(subjectOf(unit), sources, { onViewers: vi.fn(), onFault: vi.fn() });
  const batches: string[] = [];
  let taken = () => {};
  const response = new Writable({
    highWaterMark: 1,
    write(chunk, _, done) {
      batches.push(String(chunk));
      taken = done;
    },
  });
  feed.add(Object.assign(response, { writeHead() {} }) as any, {
    isLoggedIn: () => false,
    who: () => ({ source: "", level: null }),
  });
  return { unit, clock, response, batches, resume: () => taken() };
}

describe("the event stream", () => {
  it("sends everything at first, and then what has changed, in one batch", async () => {
    const { unit, clock } = simulatedUnit({ name: "Filler" });
    const stream = await watch((await servePanel(unit)).url);
    await expect.poll(() => stream.names.at(-1)).toBe("beat");
    expect(stream.last).toMatchObject({
      model: { name: "Filler" },
      status: unit.status,
      alarms: { active: [] },
    });
    stream.names.length = 0;
    await unit.send("Reset");
    await unit.send("StateComplete");
    clock.advance(GATHER_MS);
    await expect.poll(() => stream.names).toEqual(["status", "machine", "timeline", "beat"]);
    expect(stream.last.status.state).toBe("Idle");
    expect(stream.last.timeline.map((stay) => stay.state)).toEqual(["Stopped", "Resetting", "Idle"]);
  });

  it("reads nothing inside the unit's events, and nothing at all with no viewer", async () => {
    const { unit, clock } = simulatedUnit();
    const { url, viewers } = await servePanel(unit);
    const stream = await watch(url);
    const reads = [vi.spyOn(unit, "times"), vi.spyOn(unit, "modules"), vi.spyOn(unit, "whyNot")];
    await unit.send("Abort");
    stream.leave.abort();
    await expect.poll(() => viewers.count).toBe(0);
    await unit.send("StateComplete");
    clock.advance(10 * BEAT_MS);
    reads.forEach((read) => expect(read).not.toHaveBeenCalled());
    const next = await watch(url);
    await expect.poll(() => next.last.status?.state).toBe("Aborted");
  });

  it("keeps the last states, from before any viewer came and across a new panel", async () => {
    const { unit } = simulatedUnit();
    (await servePanel(unit)).unmount();
    for (let n = 0; n < MAX_STAYS; n++) for (const command of CYCLE) await unit.send(command);
    const stream = await watch((await servePanel(unit)).url);
    await expect.poll(() => stream.last.timeline?.length).toBe(MAX_STAYS);
    const states = stream.last.timeline.slice(-4).map((stay) => stay.state);
    expect(states).toEqual(["Resetting", "Idle", "Stopping", "Stopped"]);
  });

  it("turns away a viewer too many, until one leaves, but never one who has logged in", async () => {
    const { unit, clock } = simulatedUnit();
    const { url, viewers } = await servePanel(unit, { access: new Login("secret", clock) });
    const streams = await Promise.all(Array.from({ length: MAX_VIEWERS }, () => watch(url)));
    const refused = await fetch(`${url}/events`);
    expect([refused.status, (await refused.json()).error]).toEqual([
      503,
      expect.stringContaining("200 viewers"),
    ]);
    const operator = await watch(url, await logInAt(url, "secret"));
    await expect.poll(() => operator.last.beat?.mayOperate).toBe(true);
    expect(viewers.count).toBe(MAX_VIEWERS + 1);
    operator.leave.abort();
    streams[0].leave.abort();
    await expect.poll(() => viewers.count).toBe(MAX_VIEWERS - 1);
    expect((await watch(url)).status).toBe(200);
  });

  it("queues nothing for a slow viewer, and then brings it up to date", async () => {
    const { unit, clock, response, batches, resume } = stalledViewer();
    const queued = response.writableLength;
    for (const command of [...CYCLE, ...CYCLE, "Abort"]) {
      await unit.send(command);
      clock.advance(BEAT_MS);
    }
    expect(response.writableLength).toBe(queued);
    resume();
    clock.advance(BEAT_MS);
    expect(batches).toEqual([
      expect.anything(),
      expect.stringContaining('status\ndata: {"state":"Aborting"'),
    ]);
  });

  it("drops a page that sends no receipt, though a proxy goes on reading for it", async () => {
    const { unit, clock } = simulatedUnit();
    const { url, viewers } = await servePanel(unit);
    const [reading, frozen] = await Promise.all(["a", "b"].map((id) => watch(url, {}, `?viewer=${id}`)));
    for (let time = 0; time < MAX_RECEIPT_GAP_MS + RECEIPT_MS; time += RECEIPT_MS) {
      await fetch(`${url}/poll?viewer=a&receipt=1`);
      clock.advance(RECEIPT_MS);
    }
    await expect.poll(() => [reading.ended, frozen.ended, viewers.count]).toEqual([false, true, 1]);
  });

  it.runIf(process.platform === "linux")(
    "drops a program that stops reading, long before the system's buffers are full",
    async () => {
      const { unit, clock } = simulatedUnit();
      const { url, viewers } = await servePanel(unit);
      const reading = await watch(url);
      const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
      onTestFinished(() => void socket.destroy());
      socket.pause().write("GET /packml/events HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n");
      await expect.poll(() => viewers.count).toBe(2);
      while (viewers.count === 2 && clock.monotonic() < 120_000) {
        clock.advance(BEAT_MS);
        await expect.poll(() => reading.last.beat?.now, { interval: 1 }).toBe(clock.monotonic());
      }
      expect([viewers.count, reading.ended]).toEqual([1, false]);
    },
  );

  it("gives a poll what is new to it, and forgets a page that no longer asks", async () => {
    const { unit, clock } = simulatedUnit();
    const { url, viewers } = await servePanel(unit);
    const poll = async (seen) => (await fetch(`${url}/poll?viewer=a&seen=${seen}`)).text();
    const namesIn = (text) => [...text.matchAll(/^event: (\w+)/gm)].map(([, name]) => name);
    const first = await poll("");
    const { run, version } = JSON.parse(first.split("data: ").at(-1)!);
    await unit.send("Reset");
    clock.advance(GATHER_MS);
    expect(namesIn(await poll(`${run}:${version}`))).toEqual(["status", "machine", "timeline", "beat"]);
    for (const odd of [`other:${version}`, `${run}:1e9`, `${run}:x`])
      expect(namesIn(await poll(odd))).toEqual(namesIn(first));
    expect(viewers.count).toBe(1);
    clock.advance(10 * BEAT_MS);
    expect(viewers.count).toBe(0);
  });

  it("drops a viewer that stays stalled", () => {
    const { clock, response } = stalledViewer();
    clock.advance(MAX_STALL_MS);
    expect(response.destroyed).toBe(false);
    clock.advance(BEAT_MS);
    expect(response.destroyed).toBe(true);
  });
});
